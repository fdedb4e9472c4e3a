//! `inspect`, trajectories, and `render`'s views.

use serde_json::{Value, json};

use crate::support::*;

const SURVEY: &str = "depth,azimuth,inclination\n0,90,-30\n150.5,90,-30\n400,90,-30\n";

fn inspect(name: &str, trajectory: &str, flags: &str) -> Ran {
    let sandbox = Sandbox::with(&[("hole/a", PLAIN)]);
    sandbox.write(&format!("hole/{name}"), trajectory);
    sandbox.run(&format!("inspect hole/a --json{flags}"))
}

fn assert_vector(actual: &Value, expected: [f64; 3]) {
    (0..3).for_each(|axis| assert_near(&actual[axis], expected[axis], 1e-4));
}

#[test]
fn inspect_names_each_source_and_needs_no_image_or_adapter() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write(
        "r.json",
        json!({"depth": 100, "device_info": {"boh_lines": {"line1Angle": 350, "line2Angle": 10}}}).to_string(),
    );
    let read = sandbox.run("inspect r.json --json - --adapter none-such").exits(0).json();
    assert_eq!(
        json!([read["radius_m"], read["fov_deg"], read["ac_deg"], read["frame"]["depth_m"]]),
        json!([0.03175, 60.0, 20.0, 100.0])
    );
    assert_eq!([&read["near_hemisphere"]["u_min"], &read["near_hemisphere"]["u_max"]], [0.75, 0.25]);
    assert_eq!(
        [&read["sources"]["fov_deg"], &read["sources"]["boh1_deg"]],
        ["default", "device_info.boh_lines.line1Angle"]
    );
    sandbox.run("inspect r.json").exits(0).says("depth, as there are no trios");
}

#[test]
fn a_core_is_placed_by_its_hole_less_the_offset() {
    let (depth_m, level) = (271.28, 0.75_f64.sqrt());
    let read = inspect("trajectory.csv", SURVEY, " --collar 1000,7500000,50 --offset 0,7500000,-10").exits(0).json();
    assert_vector(&read["frame"]["center"], [1000.0 + depth_m * level, 0.0, 60.0 - depth_m / 2.0]);
    assert_vector(&read["frame"]["axis"], [level, 0.0, -0.5]);
    assert!(read["trios"][0]["dip_deg"].is_f64() && read["frame"] == read["editor3d_frame"]);
    let turned = inspect("trajectory.csv", SURVEY, " --set editor3d_axial_deg=90").json();
    assert!(
        turned["frame"]["quaternion"] == read["frame"]["quaternion"]
            && turned["editor3d_frame"]["quaternion"] != read["frame"]["quaternion"]
    );
}

#[test]
fn every_form_of_a_trajectory_gives_the_same_place() {
    let center = inspect("trajectory.csv", SURVEY, "").json()["frame"]["center"].take();
    let center = [0, 1, 2].map(|axis| center[axis].as_f64().unwrap());
    for (name, text, note) in [
        (
            "Trajectory.CSV",
            "Sondaje 7\n;;\nProfundidad (m);AZIMUT;Inclinación\n0;90;-30\n;;\n150,5;90,0;-30\n1.400,0;90;-30\n",
            "",
        ),
        ("trajectory.csv", "depth,este,norte,elevacion\n0,0,0,0\n1000,866.0254038,0,-500\n", ""),
        (
            "trajectory.json",
            r#"[{"depth": 0, "east": 0, "north": 0, "elevation": 0}, {"Depth": "1000", "east": "866,0254038", "north": 0, "elevation": -500}]"#,
            "",
        ),
        (
            "trajectory.json",
            r#"{"hole": "7", "survey": [{"depth": 0, "azimuth": 450, "inclination": -30}]}"#,
            "beyond the trajectory",
        ),
        ("trajectory.csv", "depth,azimuth,inclination\n400,90,-30\n0,90,-30\n", "out of order"),
        ("trajectory.csv", "depth,azimuth,inclination\n0,90,-30\n0,90,-30\n400,90,-30\n", "repeats"),
        ("trajectory.csv", "depth,azimuth,inclination\n30,90,-30\n400,90,-30\n", "starts at 30 m"),
    ] {
        let read = inspect(name, text, "").exits(0).json();
        assert_vector(&read["frame"]["center"], center);
        assert!(
            read["notes"][0].as_str().map_or(note.is_empty(), |said| !note.is_empty() && said.contains(note)),
            "{}",
            read["notes"]
        );
    }
}

#[test]
fn a_bad_trajectory_is_refused_by_its_cause() {
    for (text, cause) in [
        ("depth,azimuth,inclination\n0,90,-30\n0,91,-30\n", "depth 0 twice"),
        ("depth,azimuth,inclination\n0,90,-30\n10,90,steep\n", "line 3, column inclination"),
        ("depth,azimuth,inclination\n0,90,-120\n", "expected -90"),
        ("depth,azimuth,inclination\n0,90,5,-30,5\n", "line 2 has 5 cells"),
        ("depth,east,north,elevation\n0,0,0,0\n", "a direction needs two"),
        ("hole,depth,azimuth,inclination\nA,0,90,-30\nB,5,10,-60\n", "more than one hole"),
        ("from,to\n0,1\n", "needs depth"),
        ("depth,azimuth\n0,90\n", "no column that is known as its inclination"),
    ] {
        inspect("trajectory.csv", text, "").exits(2).says("trajectory.csv: ").says(cause);
    }
}

#[test]
fn cores_at_map_coordinates_render_as_at_the_origin() {
    let sandbox = Sandbox::with(&[("hole/a", PLAIN), ("hole/b", "goldens/six-trios")]);
    sandbox.edit_json("hole/b/record.json", |record| record["device_info"]["composite_image_depth"] = json!(271.5));
    sandbox.run("render hole --view trajectory -o near.png").exits(2).says("needs --trajectory");
    sandbox.write("hole/trajectory.csv", "depth,azimuth,inclination\n0,20,-70\n400,60,-50\n");
    sandbox.run("render hole --view trajectory -o near.png").exits(0);
    sandbox.run("render hole --view trajectory -o far.png --collar 412345.6,7500000,3100").exits(0);
    sandbox.run("diff near.png far.png --set max_level_difference=1").exits(0);

    let frame = sandbox.image("near.png");
    let rows: Vec<u32> =
        frame.enumerate_pixels().filter(|(.., pixel)| *pixel != frame.get_pixel(0, 0)).map(|(_, y, _)| y).collect();
    assert!(
        rows.len() > 20_000 && (20..60).contains(&rows[0]) && (660..700).contains(&rows[rows.len() - 1]),
        "it fills the frame"
    );
}

#[test]
fn render_takes_any_size_and_every_flag_changes_the_frame() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.run("render a -o field.png").exits(0).changes(&["field.png"]);
    sandbox.run("diff a/golden.png field.png").exits(0);
    for width in [1, 63, 64, 65] {
        sandbox.run(&format!("render a -o sized.png --size {width}x300")).exits(0);
        assert_eq!(sandbox.image("sized.png").dimensions(), (width, 300));
    }
    let flags = [
        "--view field",
        "--uv linear",
        "--view unwrap",
        "--view orbit",
        "--view orbit --yaw -40",
        "--view orbit --pitch -90",
        "--view orbit --zoom 2",
    ];
    let frames = flags.map(|flags| {
        (sandbox.run(&format!("render a -o x.png --size 90x200 {flags}")).exits(0), sandbox.read("x.png")).1
    });
    assert_eq!(frames.iter().collect::<std::collections::HashSet<_>>().len(), flags.len());
    sandbox.run("render a -o x.png --yaw 3").exits(2);
}

#[test]
fn a_hole_is_picked_by_the_record_or_by_the_flag() {
    let sandbox = Sandbox::with(&[("holes/a", PLAIN), ("holes/b", PLAIN)]);
    sandbox.write("holes/trajectory.csv", "ref,depth,azimuth,dip\n7,0,90,-90\n7,400,90,-90\n8,0,0,0\n8,400,0,0\n");
    sandbox.run("inspect holes/a").exits(2).says("more than one hole").says("--hole ID");
    sandbox.edit_json("holes/a/record.json", |record| record["sondaje_id"] = json!(7));
    assert_vector(&sandbox.run("inspect holes/a --json").exits(0).json()["frame"]["axis"], [0.0, 0.0, -1.0]);
    assert_vector(&sandbox.run("inspect holes/a --json --hole 8").exits(0).json()["frame"]["axis"], [0.0, 1.0, 0.0]);
    sandbox.edit_json("holes/b/record.json", |record| record["sondaje_id"] = json!(8));
    sandbox.run("render holes --view trajectory -o x.png").exits(2).says("another sondaje_id");
}

#[test]
fn a_vertical_hole_needs_no_azimuth_and_its_dip_direction_is_doubted() {
    let read =
        |rows: &str| inspect("trajectory.csv", &format!("depth,azimuth,inclination\n{rows}"), "").exits(0).json();
    let is_doubted = |read: &Value| read["notes"].to_string().contains("the dip direction, is unreliable");
    let partly = read("0,,-90\n300,,-90\n400,90,-70");
    assert_vector(&partly["frame"]["center"], [0.0, 0.0, -271.28]);
    assert!(is_doubted(&partly) && is_doubted(&read("0,40,-89\n400,40,-89")));
    assert!(!is_doubted(&read("0,,-90\n100,40,-85\n400,40,-85")));
}
