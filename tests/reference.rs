//! Published data that is not ours to commit: PngSuite, EXIF samples, oriented-core measurements
//! and the ISCWSA wells. `BORESIGHT_REFERENCE` names the folder that holds them.

#[allow(dead_code)]
#[path = "cli/support.rs"]
mod support;

use std::path::{Path, PathBuf};

use glam::DVec3;
use serde_json::json;
use support::*;

fn reference(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("BORESIGHT_REFERENCE").expect("BORESIGHT_REFERENCE is set"))
        .canonicalize()
        .unwrap()
        .join(name)
}

fn rows(name: &str) -> Vec<csv::StringRecord> {
    csv::Reader::from_path(reference(name)).unwrap().records().map(Result::unwrap).collect()
}

#[test]
fn valid_pngs_load_and_corrupt_ones_are_refused_by_name() {
    let (sandbox, mut counts) = (Sandbox::with(&[]), [0, 0]);
    let paths = std::fs::read_dir(reference("pngsuite")).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "png")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let ran = sandbox.watch(sandbox.command("diff").args([&path, &path]));
        let is_corrupt = name.starts_with('x');
        if is_corrupt {
            ran.exits(2).says(name)
        } else {
            ran.exits(0)
        };
        counts[usize::from(is_corrupt)] += 1;
    }
    assert_eq!(counts, [161, 14]);
}

#[test]
fn exif_samples_come_out_upright() {
    let sandbox = Sandbox::with(&[]);
    for tag in 1..=8 {
        let pair = [1, tag].map(|tag| reference(&format!("exif/Portrait_{tag}.jpg")));
        // Each has its own digit printed on it, which is under 1% of the picture.
        sandbox
            .watch(sandbox.command("diff --set max_level_difference=40 --set max_failed_pixels=21600").args(pair))
            .exits(0);
    }
}

fn pole(dip_deg: f64, direction_deg: f64) -> DVec3 {
    let ((east, north), (level, up)) = (direction_deg.to_radians().sin_cos(), dip_deg.to_radians().sin_cos());
    DVec3::new(east * level, north * level, up)
}

#[test]
fn dips_are_within_two_and_a_half_degrees_of_the_published_pole() {
    let (sandbox, rows) = (Sandbox::with(&[]), rows("structures/alpha_beta_dip.csv"));
    let errors = rows.iter().map(|row| {
        let [depth, azimuth, inclination, alpha, beta, dip, direction] =
            std::array::from_fn(|column| row[column].parse::<f64>().unwrap());
        // A plane at alpha to the axis that is deepest at beta past the BOH. At 0 it holds the axis.
        let rise = |turn: f64| 10.0 + 3.175 * turn.to_radians().cos() / alpha.to_radians().tan();
        let places = if alpha == 0.0 {
            [(90.0, 5.0), (90.0, 9.0), (-90.0, 7.0)]
        } else {
            [80.0, 100.0, -90.0].map(|turn| (turn, rise(turn)))
        };
        let points = places.map(|(turn, z): (f64, f64)| {
            let (sin, cos) = (37.0 + beta + turn).to_radians().sin_cos();
            [3.175 * cos, 3.175 * sin, z]
        });
        sandbox.write(
            "r.json",
            json!({"depth": depth, "boh_lines": [37, 37], "point_trios": [{"points": points}]}).to_string(),
        );
        sandbox.write("trajectory.csv", format!("depth,azimuth,inclination\n0,{azimuth},{inclination}"));
        let trio = sandbox.run("inspect r.json --json").exits(0).json()["trios"][0].take();
        assert_near(&trio["alpha_deg"], alpha, 1e-4);
        let ours = pole(trio["dip_deg"].as_f64().unwrap(), trio["dip_direction_deg"].as_f64().unwrap());
        ours.dot(pole(dip, direction)).abs().min(1.0).acos().to_degrees()
    });
    let worst = errors.fold(0.0, f64::max);
    println!("{} dips, worst {worst:.2}°", rows.len());
    assert!(rows.len() == 87 && worst <= 2.5);
}

#[test]
fn iscwsa_stations_are_within_two_centimetres() {
    let (sandbox, rows) = (Sandbox::with(&[]), rows("structures/iscwsa_desurvey.csv"));
    let number = |row: &csv::StringRecord, column: usize| row[column].parse::<f64>().unwrap();
    let place = |row: &csv::StringRecord| DVec3::new(number(row, 5), number(row, 6), -number(row, 7));
    let mut worst: f64 = 0.0;
    for well in rows.chunk_by(|a, b| a[0] == b[0]) {
        // A sidetrack starts part-way down, so depths are counted from each well's first row.
        let (start_m, collar) = (number(&well[0], 1), place(&well[0]));
        let survey: String =
            well.iter().map(|row| format!("{},{},{}\n", number(row, 1) - start_m, &row[2], &row[4])).collect();
        sandbox.write("trajectory.csv", format!("depth,azimuth,inclination\n{survey}"));
        for row in well {
            sandbox.write(
                "r.json",
                json!({"captureDepthCenter": number(row, 1) - start_m, "boh_lines": [0, 0]}).to_string(),
            );
            let read = sandbox
                .run(&format!("inspect r.json --json --collar {},{},{}", collar.x, collar.y, collar.z))
                .exits(0)
                .json();
            worst = worst.max(
                place(row).distance(DVec3::from([0, 1, 2].map(|axis| read["frame"]["center"][axis].as_f64().unwrap()))),
            );
        }
    }
    println!("{} stations, worst {:.1} mm", rows.len(), worst * 1000.0);
    assert!(rows.len() == 1065 && worst <= 0.02);
}
