//! Pictures as customers send them, and the reply that they get. Every capture here is simulated.

use image::{Rgba, RgbaImage, imageops};
use serde_json::{Value, json};

use crate::support::{Sandbox, find};

const FAULTY: &str = "tests/cases/faults/boh-angle";
const WINDOW: &str = "tests/cases/screens/hub-window";

/// The verdict, the first cause and the sides at fault. `check` must give the same verdict.
fn answer(sandbox: &Sandbox, arguments: &str) -> Value {
    let [checked, case] = ["check", "explain"].map(|job| sandbox.run(&format!("{job} {arguments} --json -")).case());
    assert_eq!(checked["verdict"], case["verdict"]);
    json!([case["verdict"], case["causes"][0]["code"], case["faults"]])
}

/// Saves a phone's screen with a capture on it, and a row of letters, as `screen.png`.
fn on_a_phone(sandbox: &Sandbox, capture: &str, page: [u8; 4]) {
    let capture = sandbox.image(capture);
    let shown = imageops::resize(&capture, capture.width() * 5 / 4, capture.height() * 5 / 4, imageops::CatmullRom);
    let mut screen = RgbaImage::from_fn(shown.height() * 5 / 8, shown.height() * 4 / 3, |x, y| {
        Rgba(if (20..50).contains(&y) && x % 9 < 3 && x < 200 { [128, 128, 128, 255] } else { page })
    });
    imageops::overlay(&mut screen, &shown, 211, 150);
    screen.save(sandbox.path("screen.png")).unwrap();
}

#[test]
fn a_phones_screenshot_has_its_fault_named_and_never_agrees() {
    let sandbox = Sandbox::with(&[("good", "goldens/plain"), ("bad", FAULTY)]);
    for page in [[0, 0, 0, 255], [239, 231, 222, 255]] {
        on_a_phone(&sandbox, "good/field.png", page);
        assert_eq!(answer(&sandbox, "good --capture screen.png"), json!(["unproven", "not-the-capture", []]));
        on_a_phone(&sandbox, "bad/field.jpg", page);
        assert_eq!(answer(&sandbox, "bad --capture screen.png"), json!(["disagree", "boh-angle", ["record"]]));
    }
}

#[test]
fn neither_picture_can_stand_in_for_the_other() {
    let sandbox = Sandbox::with(&[("a", WINDOW), ("b", "goldens/plain")]);
    sandbox.write("window.jpg", sandbox.read("a/hub.jpg"));
    sandbox.remove("a/hub.jpg");
    assert_eq!(answer(&sandbox, "a --capture window.jpg"), json!(["unproven", "not-the-capture", []]));
    sandbox.run("check b --hub b/field.png --set hub_marks_may_hide=true").exits(1).says("only a copy");
}

#[test]
fn one_point_in_six_that_stays_does_not_make_a_photo_the_records_own() {
    let sandbox = Sandbox::with(&[("a", "goldens/plain")]);
    sandbox.edit_json("a/record.json", |record| {
        let add = |value: &mut Value, more: f64| *value = json!(value.as_f64().unwrap() + more);
        add(&mut record["boh_lines"]["line1_angle"], 9.0);
        for (index, rise_cm) in [0.0, 0.9, 1.4, 1.6, 1.1, 0.7].into_iter().enumerate() {
            add(&mut record["point_trios"][index / 3]["points"][index % 3]["z"], rise_cm);
        }
    });
    assert_eq!(answer(&sandbox, "a"), json!(["disagree", "unrelated", []]));
}

#[test]
fn a_ring_that_a_customer_drew_is_not_blamed_on_hub() {
    let sandbox = Sandbox::with(&[("a", WINDOW)]);
    let centre = sandbox.run("check a --json -").case()["hub"]["camera"]["core_centre_px"].take();
    let mut screenshot = sandbox.image("a/hub.jpg");
    let size = f64::from(screenshot.height());
    for (x, y, pixel) in screenshot.enumerate_pixels_mut() {
        let [x, y] = [(x, 0), (y, 1)].map(|(at, axis)| f64::from(at) - centre[axis].as_f64().unwrap());
        if ((x / 2.0).hypot(y - 0.2 * size) - 0.08 * size).abs() < 2.0 {
            *pixel = Rgba([255, 0, 255, 255]);
        }
    }
    screenshot.save(sandbox.path("ringed.png")).unwrap();
    assert_eq!(answer(&sandbox, "a --hub ringed.png"), json!(["unproven", null, []]));
}

#[test]
fn a_stroke_that_stays_on_the_core_in_a_trios_colour_is_not_blamed_on_hub() {
    let sandbox = Sandbox::with(&[("a", WINDOW)]);
    let hub = sandbox.run("check a --json -").case()["hub"].take();
    let color = find(&hub["marks"], "id", "trio-1/ellipse")["color"].as_str().unwrap();
    let [_, red, green, blue] = u32::from_str_radix(&color[1..], 16).unwrap().to_be_bytes();
    let centre = [0, 1].map(|axis| hub["camera"]["core_centre_px"][axis].as_f64().unwrap());
    let radius = hub["camera"]["focal_px"].as_f64().unwrap() * 0.02 / hub["camera"]["distance_m"].as_f64().unwrap();
    for slope in [0.5, 1.0, 2.0_f64] {
        let mut screenshot = sandbox.image("a/hub.jpg");
        for (x, y, pixel) in screenshot.enumerate_pixels_mut() {
            let (x, y) = (f64::from(x) - centre[0], f64::from(y) - centre[1]);
            if x.abs() < radius && (y - slope * x).abs() < 2.5 * slope.hypot(1.0) {
                *pixel = Rgba([red, green, blue, 255]);
            }
        }
        screenshot.save(sandbox.path("struck.png")).unwrap();
        assert_eq!(answer(&sandbox, "a --hub struck.png"), json!(["unproven", null, []]), "{slope}");
    }
}

#[test]
fn the_reply_is_in_the_customers_language_and_words() {
    let sandbox = Sandbox::with(&[("a", FAULTY)]);
    sandbox
        .run("explain a --reply es")
        .exits(1)
        .says("La línea de orientación entre 15 y 30 cm está guardada en 92,4°");
    let reply = sandbox.run("explain a --json -").case()["replies"]["en"].to_string();
    assert!(reply.contains("The beta angle of fracture 2 is out by 6.4°."), "{reply}");
    assert!(["_", " px", "BOH", "trio", "{"].iter().all(|word| !reply.contains(word)), "{reply}");
}
