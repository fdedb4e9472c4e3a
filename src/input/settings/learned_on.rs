//! The captures that an app's rule was learned on. It is the table `learned_on`, which `calibrate` writes.

use serde_json::{Value, json};

use super::{
    Rule,
    table::{self, Table, shown},
};
use crate::input::fields::Field;

const VERSION: u64 = 1;
const KEYS: [&str; 4] = ["height_px", "aspect", "fov_deg", "rivals"];

/// Each range is the least and the most that was seen, in the upright image.
#[derive(Debug, Clone, PartialEq)]
pub struct LearnedOn {
    pub height_px: [f64; 2],
    /// Width over height.
    pub aspect: [f64; 2],
    pub fov_deg: [f64; 2],
    /// Other rules that fit those captures as well.
    pub rivals: Vec<Rule>,
}

impl LearnedOn {
    /// Whether a capture's height, aspect and FOV are each within their range.
    pub fn covers(&self, capture: [f64; 3]) -> bool {
        let ranges = [self.height_px, self.aspect, self.fov_deg];
        ranges.into_iter().zip(capture).all(|([least, most], value)| (least..=most).contains(&value))
    }

    pub(super) fn read(field: &Field) -> Result<Self, String> {
        const ANY: [f64; 2] = [0.0, 1e6];
        let table = Table::open(field, VERSION, &KEYS)?;
        let range = |field: &Field| table::array(field, ANY[0]..=ANY[1], "[least, most]");
        let rules = |field: &Field| field.items()?.flatten().map(|rule| Rule::read(&rule, Rule::DOCUMENTED)).collect();
        Ok(Self {
            height_px: table.get("height_px", range, ANY)?,
            aspect: table.get("aspect", range, ANY)?,
            fov_deg: table.get("fov_deg", range, ANY)?,
            rivals: table.get("rivals", rules, Vec::new())?,
        })
    }

    pub(super) fn printed(&self) -> Value {
        shown([
            ("version", json!(VERSION), true),
            ("height_px", json!(self.height_px), true),
            ("aspect", json!(self.aspect), true),
            ("fov_deg", json!(self.fov_deg), true),
            ("rivals", self.rivals.iter().map(Rule::printed).collect(), !self.rivals.is_empty()),
        ])
    }
}
