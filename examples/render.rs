//! Draws a record in three views, with no capture, and writes the pictures to a temporary folder.

use boresight::{Engine, Measurement, Record, Rendering, View};

const RECORD: &str = r##"{
  "boh_lines": {"line1_angle": 80, "line2_angle": 100},
  "point_trios": [{"id": "fault", "color": "#3B82F6", "points": [[2.75, 1.59, 12], [0, 3.175, 14], [-2.75, 1.59, 15]]}]
}"##;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let engine = Engine::new()?;
    let measurement = Measurement::new(Record::parse(RECORD)?);
    let views = [
        ("field", Rendering::from(View::Field)),
        ("unwrap", Rendering::from(View::Unwrap)),
        ("orbit", Rendering::from(View::Orbit).size(600, 800).orbit(-30.0, 20.0, 1.0)),
    ];
    for (name, rendering) in views {
        let path = std::env::temp_dir().join(format!("boresight-{name}.png"));
        engine.render(&measurement, rendering)?.save(&path)?;
        println!("Drew {} on {}", path.display(), engine.adapter());
    }
    Ok(())
}
