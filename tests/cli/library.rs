//! The public API, as another crate sees it.

use boresight::*;

use crate::support::{MISALIGNED, PLAIN, repository};

fn measurement(case: &str) -> Measurement {
    let files = std::fs::read_dir(repository(case)).unwrap().map(|entry| entry.unwrap().path());
    let capture = files.into_iter().find(|path| path.file_stem().unwrap() == "field").unwrap();
    let record = Record::parse(&std::fs::read_to_string(repository(case).join("record.json")).unwrap()).unwrap();
    Measurement::new(record).capture(decode_image(&std::fs::read(capture).unwrap()).unwrap())
}

/// It names every public item of version 0.1.0, and must never be edited to compile.
#[test]
fn a_program_for_the_first_release_still_works() {
    let suite: Suite = Suite::new(repository(MISALIGNED)).set("tolerance_px", "1.0");
    type Run = fn(&Suite) -> Result<Report, Error>;
    let _: [Run; 3] = [Suite::check, Suite::explain, Suite::test];
    let _: fn(&Suite) -> std::process::ExitCode = Suite::harness;
    let _: fn(Suite, String) -> Suite = Suite::out;
    let report = suite.clone().explain().unwrap();
    let _: (u8, String) = (report.exit_code(), report.to_json());
    let CaseReport { name, verdict, passed, summary, marks, causes, .. } = report.cases[0].clone();
    let MarkReport { id, offset_px, offset_mm, offset_deg, .. } = marks[0].clone();
    let CauseReport { code, rank, message, .. } = causes[0].clone();
    let _: ([String; 4], [Option<f64>; 3]) = ([name, summary, id, message], [offset_px, offset_mm, offset_deg]);
    assert_eq!((verdict, passed, code.as_str(), rank), (Verdict::Disagree, false, "boh-angle", 1_usize));
    assert!(matches!(Suite::new("nowhere").check(), Err(Error::File { path, .. }) if path.ends_with("nowhere")));
    assert!(matches!(suite.set("no", "1").check(), Err(Error::Usage(_))));
}

#[test]
fn findings_and_fixes_are_typed() {
    let (engine, misaligned) = (Engine::new().unwrap(), measurement(MISALIGNED));
    let report = engine.explain(&misaligned).unwrap();
    assert!(matches!(&report.findings[0], Finding::Misplaced { app: App::Field, mark, .. } if mark == "boh2"));
    assert_eq!((report.marks[1].status, &report.faults[..]), (MarkStatus::Off, &[Fault::Record][..]));
    assert!(report.not_proved.contains(&Gap::Photograph));
    let fix = report.causes[0].fix.clone();
    assert!(fix.settings.is_none());
    assert_eq!(engine.check(&misaligned.record(fix.record.unwrap())).unwrap().verdict, Verdict::Agree);
}

#[test]
fn a_render_in_memory_is_the_golden() {
    let (engine, settings) = (Engine::new().unwrap(), Settings::default());
    let golden = decode_image(&std::fs::read(repository(PLAIN).join("golden.png")).unwrap()).unwrap();
    let compared = |measurement: Measurement, view: View| {
        compare_golden(&golden, &engine.render(&measurement, view).unwrap(), &settings)
    };
    assert_eq!(compared(measurement(PLAIN), View::Field), GoldenComparison::Matches);
    assert_eq!(compared(measurement(PLAIN), View::Orbit), GoldenComparison::WrongSize);
    let mut linear = settings.clone();
    linear.uv = Uv::Linear;
    assert!(matches!(compared(measurement(PLAIN).settings(linear), View::Field), GoldenComparison::Differs { .. }));
    let along = Rendering::from(View::Trajectory).size(90, 60).trajectory("depth,azimuth,dip\n0,10,-60\n500,12,-61");
    assert_eq!(engine.render(&measurement(PLAIN), along).unwrap().dimensions(), (90, 60));
}

#[test]
fn errors_say_which_value_is_wrong() {
    let (engine, plain) = (Engine::new().unwrap(), measurement(PLAIN));
    for tolerance_px in [f64::NAN, -1.0] {
        let mut settings = Settings::default();
        settings.tolerance_px = tolerance_px;
        assert!(matches!(
            engine.check(&plain.clone().settings(settings)),
            Err(Error::Setting { key: "tolerance_px", .. })
        ));
    }
    let input = |error| if let Error::Input { input, .. } = error { Some(input) } else { None };
    assert_eq!(input(Record::parse("{}").unwrap_err()), Some(Input::Record));
    assert_eq!(input(Settings::from_toml("tolerance = 1").unwrap_err()), Some(Input::Settings));
    assert_eq!(input(decode_image(b"no image").unwrap_err()), Some(Input::Image));
    assert_eq!(input(engine.check(&plain.clone().hub(RgbaImage::new(9, 9))).unwrap_err()), Some(Input::Screenshot));
    assert!(engine.render(&plain.clone().capture(RgbaImage::new(0, 0)), View::Field).is_err());
    assert!(engine.render(&plain, Rendering::from(View::Orbit).orbit(0.0, 0.0, f64::NAN)).is_err());
    assert!(matches!(Engine::with_adapter("no such adapter"), Err(Error::Gpu(_))));
}
