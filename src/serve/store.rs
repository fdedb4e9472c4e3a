//! The tickets that are held, each under an id that cannot be guessed.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use super::{limits, refusal::Refusal};
use crate::error::Error;

struct Entry<T> {
    id: String,
    value: Arc<T>,
    bytes: usize,
    used: Instant,
}

/// The one that was used last is last.
pub struct Store<T>(Mutex<Vec<Entry<T>>>);

impl<T> Store<T> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    fn entries(&self) -> MutexGuard<'_, Vec<Entry<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Holds a value that takes about this much memory, and gives its id.
    pub fn insert(&self, value: Arc<T>, bytes: usize) -> Result<String, Error> {
        let mut random = [0; 16];
        getrandom::fill(&mut random)
            .map_err(|error| Error::Usage(format!("the system gives no random numbers: {error}")))?;
        let id = format!("{:032x}", u128::from_le_bytes(random));
        let mut entries = self.entries();
        while !entries.is_empty()
            && (entries.len() >= limits::TICKETS
                || bytes + entries.iter().map(|entry| entry.bytes).sum::<usize>() > limits::HELD_BYTES)
        {
            entries.remove(0);
        }
        entries.push(Entry { id: id.clone(), value, bytes, used: Instant::now() });
        Ok(id)
    }

    pub fn get(&self, id: &str) -> Result<Arc<T>, Refusal> {
        let mut entries = self.entries();
        let index = entries.iter().position(|entry| entry.id == id).ok_or_else(Refusal::forgotten)?;
        let entry = Entry { used: Instant::now(), ..entries.remove(index) };
        let value = Arc::clone(&entry.value);
        entries.push(entry);
        Ok(value)
    }

    pub fn remove(&self, id: &str) {
        self.entries().retain(|entry| entry.id != id);
    }

    pub fn is_empty(&self) -> bool {
        self.entries().is_empty()
    }

    /// Forgets those that have been idle for too long.
    pub fn sweep(&self, now: Instant) {
        self.entries().retain(|entry| now.duration_since(entry.used) < limits::IDLE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ticket_used_longest_ago_makes_room_and_idle_ones_are_forgotten() {
        let store = Store::new();
        let insert = || store.insert(Arc::new(()), limits::HELD_BYTES / 2).unwrap();
        let (first, second) = (insert(), insert());
        store.get(&first).unwrap();
        let third = insert();
        store.sweep(Instant::now());
        assert_eq!([&first, &second, &third].map(|id| store.get(id).is_ok()), [true, false, true]);
        store.sweep(Instant::now() + limits::IDLE);
        assert!(store.get(&first).is_err() && store.get(&third).is_err());
    }
}
