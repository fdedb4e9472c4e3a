//! Finds what the wrong rows share.
//!
//! For each symptom, every group of rows with one value of one key, or within one range of dates, is held against the
//! rest by Fisher's exact test. The chance is multiplied by the number of groups of its family that were tried. The best
//! group's rows are then set aside, so that a phone is not blamed for the version that it happens to run.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::outcome::{Pattern, RowReport, Status};
use crate::input::{
    facts::{is_date, is_version},
    text::fold,
};

/// How often faults that fall at random may give a pattern, for each symptom.
const FALSE_ALARMS: f64 = 0.01;
/// Fewer rows than this are no pattern, whatever their chance.
const FEWEST_HITS: usize = 3;
/// The symptom of the wrong rows that no single symptom's pattern covers.
const ANY: &str = "wrong";
const PHONE_WORDS: [&str; 4] = ["model", "device", "phone", "manufacturer"];
const HOLE_WORDS: [&str; 3] = ["sondaje", "hole", "bhid"];

/// Kinds of key, likeliest cause first. Each has an equal share of the false alarms, so that the many keys that are
/// seldom to blame do not drown the few that often are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Family {
    Version,
    PhoneOrHole,
    Other,
    Dates,
}
const FAMILIES: f64 = 4.0;

fn names_any(key: &str, words: &[&str]) -> bool {
    let name = fold(key.rsplit('.').next().unwrap_or(key));
    words.iter().any(|word| name.contains(word))
}

fn family(key: &str) -> Family {
    match key {
        _ if is_version(key) => Family::Version,
        _ if names_any(key, &PHONE_WORDS) || names_any(key, &HOLE_WORDS) => Family::PhoneOrHole,
        _ => Family::Other,
    }
}

/// Rows that share something.
struct Group<'a> {
    family: Family,
    key: &'a str,
    value: Option<String>,
    /// Indices into the rows that are still in question.
    members: Vec<usize>,
    /// How many groups it stands for.
    tried: f64,
}

pub fn find(rows: &[RowReport]) -> Vec<Pattern> {
    let judged: Vec<&RowReport> =
        rows.iter().filter(|row| row.status != Status::Unproven || !row.symptoms.is_empty()).collect();
    let odds = Odds::up_to(judged.len());
    let symptoms: BTreeSet<&str> = judged.iter().flat_map(|row| &row.symptoms).map(String::as_str).collect();
    let mut patterns: Vec<Pattern> = Vec::new();
    let mut explained: HashSet<&str> = HashSet::new();
    for symptom in symptoms.into_iter().chain([ANY]) {
        let mut rows = judged.clone();
        rows.retain(|row| symptom != ANY || !explained.contains(row.case.as_str()));
        while let Some((pattern, members)) = strongest(&rows, symptom, &odds) {
            explained.extend(members.iter().map(|&member| rows[member].case.as_str()));
            let mut index = 0..;
            rows.retain(|_| index.next().is_some_and(|index| members.binary_search(&index).is_err()));
            patterns.push(pattern);
        }
    }
    patterns.sort_by_key(|pattern| std::cmp::Reverse(pattern.cases.len()));
    patterns
}

/// The pattern that chance explains least, if it does not explain it, with the indices of its group's rows in order.
fn strongest(rows: &[&RowReport], symptom: &str, odds: &Odds) -> Option<(Pattern, Vec<usize>)> {
    let has_it = |row: &&RowReport| {
        if symptom == ANY { row.status == Status::Wrong } else { row.symptoms.iter().any(|own| own == symptom) }
    };
    let hits: Vec<bool> = rows.iter().map(has_it).collect();
    let total = hits.iter().filter(|&&hit| hit).count();
    if total < FEWEST_HITS {
        return None;
    }
    let groups = groups(rows, &hits);
    let mut tried: BTreeMap<Family, f64> = BTreeMap::new();
    groups.iter().for_each(|group| *tried.entry(group.family).or_default() += group.tried);
    let scored = groups.into_iter().filter_map(|group| {
        let own: Vec<&RowReport> = group.members.iter().filter(|&&at| hits[at]).map(|&at| rows[at]).collect();
        let matters = own.len() >= FEWEST_HITS && own.iter().any(|row| row.status == Status::Wrong);
        let ln_chance = matters.then(|| odds.ln_at_least(own.len(), group.members.len(), total, rows.len()))?;
        Some((ln_chance + (tried[&group.family] * FAMILIES).ln(), group, own))
    });
    let (ln_chance, group, own) =
        scored.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 < FALSE_ALARMS.ln())?;
    let size = group.members.len();
    let pattern = Pattern {
        message: format!("{} of {size} rows {} have {}", own.len(), source(&group), symptom_words(symptom)),
        key: group.key.into(),
        value: group.value,
        symptom: symptom.into(),
        rows: size,
        other_rows: rows.len() - size,
        other_hits: total - own.len(),
        chance: ln_chance.exp(),
        cases: own.iter().map(|row| row.case.clone()).collect(),
    };
    Some((pattern, group.members))
}

/// Of groups that hold the same rows, only the one with the likeliest key is kept.
fn groups<'a>(rows: &[&'a RowReport], hits: &[bool]) -> Vec<Group<'a>> {
    let mut by_key: BTreeMap<&str, BTreeMap<&str, Vec<usize>>> = BTreeMap::new();
    for (index, row) in rows.iter().enumerate() {
        for (key, value) in &row.facts {
            by_key.entry(key).or_default().entry(value).or_default().push(index);
        }
    }
    let mut groups = Vec::new();
    for (key, values) in by_key {
        if values.keys().all(|value| is_date(value)) {
            groups.extend(worst_dates(key, &values, hits));
            continue;
        }
        let group = |value, members| Group { family: family(key), key, value, members, tried: 1.0 };
        if is_version(key) {
            groups.push(group(None, (0..rows.len()).filter(|&at| !rows[at].facts.contains_key(key)).collect()));
        }
        groups.extend(values.into_iter().map(|(value, members)| group(Some(value.into()), members)));
    }
    groups.sort_by_key(|group| (group.family, group.value.is_none(), !fold(group.key).contains("app")));
    let mut seen = HashSet::new();
    groups.retain(|it| (FEWEST_HITS..rows.len()).contains(&it.members.len()) && seen.insert(it.members.clone()));
    groups
}

/// The range of days in which the hits are densest, by its likelihood. It stands for every range.
fn worst_dates<'a>(key: &'a str, days: &BTreeMap<&str, Vec<usize>>, hits: &[bool]) -> Option<Group<'a>> {
    let days: Vec<(&str, &Vec<usize>, usize)> =
        days.iter().map(|(&day, members)| (day, members, members.iter().filter(|&&at| hits[at]).count())).collect();
    let (all, all_hits) = (hits.len() as f64, hits.iter().filter(|&&hit| hit).count() as f64);
    let fit = |hits: f64, rows: f64| {
        [hits, rows - hits].iter().filter(|&&n| n > 0.0).map(|n| n * (n / rows).ln()).sum::<f64>()
    };
    let mut best: Option<(f64, usize, usize)> = None;
    for first in (0..days.len()).filter(|&first| days[first].2 > 0) {
        let (mut rows, mut found) = (0.0, 0.0);
        for (last, (_, members, own)) in days.iter().enumerate().skip(first) {
            rows += members.len() as f64;
            found += *own as f64;
            if *own > 0 && found * all > all_hits * rows {
                let likelihood = fit(found, rows) + fit(all_hits - found, all - rows);
                best = best.filter(|best| best.0 >= likelihood).or(Some((likelihood, first, last)));
            }
        }
    }
    let (_, first, last) = best?;
    let mut members: Vec<usize> = days[first..=last].iter().flat_map(|day| day.1.clone()).collect();
    members.sort_unstable();
    let value = Some(format!("{} to {}", days[first].0, days[last].0));
    Some(Group { family: Family::Dates, key, value, members, tried: (days.len() * (days.len() + 1) / 2) as f64 })
}

/// The logarithms of the factorials.
struct Odds(Vec<f64>);

impl Odds {
    fn up_to(count: usize) -> Self {
        let mut sum = 0.0;
        let mut add = |number: usize| {
            sum += (number.max(1) as f64).ln();
            sum
        };
        Self((0..=count).map(&mut add).collect())
    }

    /// The logarithm of the chance that `size` of `rows` hold at least `hits` of `total`.
    fn ln_at_least(&self, hits: usize, size: usize, total: usize, rows: usize) -> f64 {
        let ways = |of: usize, taken: usize| self.0[of] - self.0[taken] - self.0[of - taken];
        let terms = (hits..=size.min(total)).map(|hits| ways(total, hits) + ways(rows - total, size - hits));
        let terms: Vec<f64> = terms.collect();
        let most = terms.iter().copied().fold(f64::MIN, f64::max);
        most + terms.iter().map(|term| (term - most).exp()).sum::<f64>().ln() - ways(rows, size)
    }
}

fn source(Group { family, key, value, .. }: &Group) -> String {
    match (family, value) {
        (_, None) => format!("with no {key}"),
        (Family::Version, Some(value)) => format!("from version {value}"),
        (Family::Dates, Some(value)) => format!("with {key} from {value}"),
        (_, Some(value)) if names_any(key, &HOLE_WORDS) => format!("from hole {value}"),
        (_, Some(value)) => format!("with {key} {value}"),
    }
}

fn symptom_words(symptom: &str) -> String {
    match (symptom, symptom.strip_prefix("logged-")) {
        (ANY, _) => "something wrong".into(),
        ("boh2-equals-boh1", _) => "BOH2 equal to BOH1".into(),
        ("boh1-equals-boh2", _) => "BOH1 equal to BOH2".into(),
        (_, Some("prof-man")) => "a prof_man that is not the row's depth".into(),
        (_, Some(value)) => format!("a logged {value} that does not follow from the marks"),
        (code, None) => format!("the fault {code}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A year of rows, from three versions that mostly run on a phone of their own, and ten holes.
    fn rows(seed: u64, count: usize, is_wrong: impl Fn(&BTreeMap<String, String>) -> bool) -> Vec<RowReport> {
        let mut random = fastrand::Rng::with_seed(seed);
        let row = |number: usize| {
            let version = random.u8(0..3);
            let facts = [
                ("device_info.app_version", format!("2.{version}")),
                ("device_info.model", format!("phone {}", if random.u8(0..5) > 0 { version } else { random.u8(0..3) })),
                ("sondaje_id", format!("DDH-{}", random.u8(0..10))),
                ("created_at", format!("2026-{:02}-{:02}", random.u8(1..13), random.u8(1..29))),
            ];
            let facts = facts.into_iter().map(|(key, value)| (key.to_owned(), value)).collect();
            let is_wrong = is_wrong(&facts) || random.u8(0..20) == 0;
            RowReport {
                fix: Vec::new(),
                case: number.to_string(),
                status: if is_wrong { Status::Wrong } else { Status::Right },
                is_unreadable: false,
                hole: None,
                causes: Vec::new(),
                corrections: Vec::new(),
                symptoms: is_wrong.then(|| "logged-beta".into()).into_iter().collect(),
                facts,
                files: BTreeMap::new(),
            }
        };
        (0..count).map(row).collect()
    }

    fn named(rows: &[RowReport]) -> Vec<String> {
        find(rows).into_iter().map(|pattern| format!("{} {}", pattern.key, pattern.value.unwrap())).collect()
    }

    #[test]
    fn a_version_is_blamed_and_not_its_phone() {
        let rows = rows(1, 300, |facts| facts["device_info.app_version"] == "2.1" || facts["sondaje_id"] == "DDH-4");
        assert_eq!(named(&rows), ["device_info.app_version 2.1", "sondaje_id DDH-4"]);
    }

    #[test]
    fn a_range_of_dates_is_found() {
        let rows = rows(2, 2000, |facts| facts["created_at"].starts_with("2026-03"));
        assert_eq!(named(&rows), ["created_at 2026-03-01 to 2026-03-28"]);
    }

    #[test]
    fn faults_at_random_seldom_give_a_pattern() {
        let alarms = (0..200).filter(|&seed| !find(&rows(seed, 200, |_| false)).is_empty()).count();
        assert!(alarms <= 2, "{alarms} of 200");
    }
}
