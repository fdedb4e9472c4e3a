//! Entry points for the fuzzers in `fuzz/` and for the property tests: whatever the bytes, reading
//! them must not panic, and what is read must give only finite numbers.

use glam::DVec3;

use crate::{
    error::{Input, Origin},
    input::{
        Record, Settings, export, picture, text,
        trajectory::{Trajectory, Wanted},
    },
    scene::{Framing, Hole, Scene, Side, Structure, WorldFrame},
};

/// Reads a record file, and works out everything that needs no image.
pub fn record(bytes: &[u8]) {
    for row in text::decode(bytes).and_then(|text| export::split(&text)).unwrap_or_default() {
        let Ok(json) = row.json else { continue };
        picture::in_record(&json).ok();
        let Ok(record) = Record::parse(&json) else { continue };
        let Ok(scene) = Scene::new(&record, &Settings::default()) else { continue };
        let framing = Framing::whole((200, 800));
        for camera in [scene.camera(framing), scene.flat_camera(framing.size)] {
            let paths = scene
                .marks
                .iter()
                .flat_map(|mark| [Side::Near, Side::Far].map(|side| mark.paths(&camera, scene.radius_m.value, side)));
            assert!(paths.flatten().flatten().all(|point| point.is_finite()));
        }
        for trio in &record.trios {
            let Structure { depth_m, alpha_deg, beta_deg, .. } = Structure::new(&scene, trio, None);
            assert!([depth_m, alpha_deg, beta_deg].into_iter().flatten().all(f64::is_finite));
        }
        assert!(scene.bare_px(framing).is_finite() && WorldFrame::new(&scene, None, 0.0).rotation.is_normalized());
        crate::report::notes::of_record(&record, &scene);
    }
}

/// Reads a trajectory file, and follows the hole.
pub fn trajectory(bytes: &[u8]) {
    for wanted in [Wanted::Only, Wanted::Recorded("A")] {
        let hole = text::decode(bytes).and_then(|text| Hole::new(&Trajectory::parse_hole(&text, wanted)?, DVec3::ZERO));
        let Ok(hole) = hole else { continue };
        for pose in [-1e9, 0.0, 0.5, 7.0, 99.0, 1234.5, 1e9].map(|depth_m| hole.pose(depth_m)) {
            assert!(pose.position_m.is_finite() && pose.axis.is_normalized() && pose.low_side().is_normalized());
        }
    }
}

/// Decodes an image.
pub fn picture(bytes: &[u8]) {
    if let Ok(image) = picture::decode(bytes) {
        assert!(image.width() > 0 && image.height() > 0);
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, sample::select};
    use serde_json::{Value, json};

    use super::*;
    use crate::{
        check::{Evidence, Model, Staged, Trial, pictures},
        input::View,
        render::Renderer,
        scene::testing::seeded,
    };

    const PLAIN: &str = include_str!("../goldens/plain/record.json");

    fn number() -> impl Strategy<Value = f64> {
        let awkward =
            [0.0, -0.0, 1e-300, 1e-9, 0.002, 0.5, 1.0, 2.38, 30.0, 90.0, -90.0, 179.999, 180.0, 360.0, 1e9, -1e308];
        prop_oneof![select(awkward.to_vec()), -1.0..1.0, -8.0..8.0, -400.0..400.0]
    }

    fn pointers(value: &Value, path: &str) -> Vec<String> {
        let below: Vec<(String, &Value)> = match value {
            Value::Object(fields) => fields.iter().map(|(key, value)| (key.clone(), value)).collect(),
            Value::Array(items) => items.iter().enumerate().map(|(index, value)| (index.to_string(), value)).collect(),
            _ => Vec::new(),
        };
        below
            .into_iter()
            .flat_map(|(key, value)| pointers(value, &format!("{path}/{key}")))
            .chain([path.to_owned()])
            .collect()
    }

    /// The plain record with a few values replaced.
    fn mangled() -> impl Strategy<Value = String> {
        let plain: Value = serde_json::from_str(PLAIN).unwrap();
        let odd = select(vec![
            json!(null),
            json!(true),
            json!(""),
            json!("NaN"),
            json!("1,5"),
            json!([]),
            json!({}),
            json!("[["),
        ]);
        let edits =
            vec((select(pointers(&plain, "")), prop_oneof![6 => number().prop_map(Value::from), 1 => odd]), 1..4);
        edits.prop_map(move |edits| {
            let mut record = plain.clone();
            edits.into_iter().for_each(|(pointer, value)| {
                record.pointer_mut(&pointer).into_iter().for_each(|slot| *slot = value.clone())
            });
            record.to_string()
        })
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn no_record_panics_or_gives_nan(json in mangled(), cut in 0..2000_usize) {
            record(json.as_bytes());
            record(&json.as_bytes()[..cut.min(json.len())]);
        }

        #[test]
        fn no_trajectory_panics_or_gives_nan(rows in vec([number(), number(), number(), number()], 0..5), is_survey: bool) {
            let header = if is_survey { "depth,azimuth,inclination,other" } else { "depth,east,north,elevation" };
            let rows = rows.iter().map(|row| row.map(|value| value.to_string()).join(","));
            trajectory(format!("{header}\n{}", rows.collect::<Vec<_>>().join("\n")).as_bytes());
        }
    }

    proptest! {
        #![proptest_config(seeded(120))]

        #[test]
        fn no_record_breaks_a_check_or_its_explanation(json in mangled()) {
            let Ok(record) = Record::parse(&json) else { return Ok(()) };
            let image = picture::read(concat!(env!("CARGO_MANIFEST_DIR"), "/goldens/plain/field.png").as_ref()).unwrap();
            let evidence = Evidence::new(Origin::Memory(Input::Record), Origin::Memory(Input::Capture), image.into());
            let Ok(staged) = Staged::new(Model::new(record, Settings::default()), &evidence) else { return Ok(()) };
            let renderer = Renderer::shared(None).unwrap();
            let trial = Trial::run(renderer, staged).unwrap();
            pictures::draw(renderer, &[(&trial.staged).into()], None, pictures::Request::plain(View::Orbit)).unwrap();
            let mut report = crate::CaseReport::default();
            crate::suite::describe::measurements(&mut report, &trial, None);
            crate::suite::describe::causes(&mut report, &trial.staged.model, &crate::explain::explain(renderer, &evidence, &trial, None).unwrap());
            // JSON would write a NaN as null, so the report itself is read.
            let shown = format!("{report:?}");
            prop_assert!(!shown.contains("NaN") && !shown.contains("(inf") && !shown.contains(" inf"), "{shown}");
        }
    }
}
