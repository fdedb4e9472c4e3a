//! The two bounds of a structure. `src/scene/tapping.rs` tests the coverage of the taps' own.

use glam::DVec3;

use super::*;

/// The pole of the plane with some alpha and beta.
fn pole(values: &Value, [alpha, beta]: [&str; 2]) -> DVec3 {
    let [alpha, beta] = [alpha, beta].map(|key| values[key].as_f64().unwrap().to_radians());
    DVec3::new(alpha.cos() * beta.cos(), alpha.cos() * beta.sin(), alpha.sin())
}

#[test]
fn the_tapping_bound_grows_with_its_setting_and_decides_nothing() {
    let database = Database::of(1);
    let [usual, coarse] = ["", " --set tapping_error_mm=2"].map(|set| {
        database.saved().run(&format!("{AUDIT}{set}")).exits(0).json()["structures"][0]["tapping_bound"].take()
    });
    assert!(coarse["pole_deg"].as_f64() > usual["pole_deg"].as_f64().map(|deg| 3.0 * deg), "{usual} {coarse}");
    assert_eq!(database.sandbox.run("inspect one.json --json").json()["trios"][0]["tapping_bound"], usual);
}

#[test]
fn the_measuring_bound_holds_the_true_plane_of_a_moved_trio() {
    const ROWS: usize = 40;
    let mut dice = fastrand::Rng::with_seed(5);
    let mut database = Database::of(0);
    database.sandbox.copy("a", "goldens/plain");
    database.sandbox.run("chart a -o chart.png").exits(0);
    let mut truths = Vec::new();
    for index in 0..ROWS {
        database.add("goldens/plain", "2.4.0");
        database.edit(index, |row| {
            let points = row["point_trios"][0]["points"].as_array_mut().unwrap();
            points.iter_mut().for_each(|point| {
                let cm = dice.f64() - 0.5;
                change(&mut point["z"], |z| z + cm);
            });
        });
        truths.push(database.rows[index]["point_trios"][0].clone());
        database.sandbox.run("render one.json --capture chart.png --size 156x1066 -o drawn.png").exits(0);
        let mut jpeg = Vec::new();
        let drawn = database.sandbox.image("drawn.png");
        let mut encoder = jpeg_encoder::Encoder::new(&mut jpeg, 85);
        // As libjpeg does. The encoder's default moves every colour by half a pixel, and the marks with it.
        encoder.set_chroma_subsampling_method(jpeg_encoder::ChromaSubsamplingMethod::Average);
        encoder.encode(&drawn, 156, 1066, jpeg_encoder::ColorType::Rgba).unwrap();
        database.sandbox.write(&format!("photos/r{index}.png"), jpeg);
        database.edit(index, |row| {
            row["point_trios"][0]["points"]
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .for_each(|it| change(&mut it["z"], |z| z - 1.2));
        });
    }
    let audit = database.saved().run(AUDIT).exits(1).json();
    let corrected = audit["structures"].as_array().unwrap().iter().filter(|it| it["should_be"].is_object());
    let is_covered = |structure: &Value| {
        let truth = &truths[structure["case"].as_str().unwrap()[1..].parse::<usize>().unwrap()];
        let (found, bound) = (&structure["should_be"], &structure["measuring_bound"]);
        let deg = pole(found, ["alpha_deg", "beta_deg"]).angle_between(pole(truth, ["alpha", "beta"])).to_degrees();
        let mm = 1000.0 * (found["depth_m"].as_f64().unwrap() - truth["structureDepthM"].as_f64().unwrap()).abs();
        Some(deg) <= bound["pole_deg"].as_f64() && Some(mm) <= bound["depth_mm"].as_f64()
    };
    let covered: Vec<bool> = corrected.map(is_covered).collect();
    let count = covered.iter().filter(|&&is| is).count();
    let example = (&audit["structures"][0], &truths[0]);
    assert!(2 * covered.len() >= ROWS && 20 * count >= 19 * covered.len(), "{count} of {}: {example:?}", covered.len());
}
