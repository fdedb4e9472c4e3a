//! Splits cases among CI jobs by a hash of their names, so that adding a case moves no other.

use std::str::FromStr;

use crate::files::stable_hash;

/// Shard `index` of `count`, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub fn holds(self, name: &str) -> bool {
        stable_hash(name) % u64::from(self.count) == u64::from(self.index - 1)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts =
            text.split_once('/').and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let valid = parts.filter(|&(index, count)| (1..=count).contains(&index) && count <= 10_000);
        valid.map(|(index, count)| Self { index, count }).ok_or("expected i/n, with i from 1 to n, such as 2/4")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_case_is_in_one_shard_and_shards_are_even() {
        let mut sizes = [0; 4];
        for name in (0..2000).map(|number| format!("hole/box-{number}")) {
            let holders: Vec<u32> = (1..=4).filter(|&index| Shard { index, count: 4 }.holds(&name)).collect();
            assert_eq!(holders.len(), 1);
            sizes[holders[0] as usize - 1] += 1;
        }
        assert!(sizes.iter().all(|size| (440..560).contains(size)), "{sizes:?}");
    }
}
