//! Checks a capture that is in memory, spoils its record, and lets `explain` mend it.

use boresight::{Engine, Finding, Measurement, Record, Verdict, decode_image};

const RECORD: &str = include_str!("../goldens/plain/record.json");
const CAPTURE: &[u8] = include_bytes!("../goldens/plain/field.png");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let engine = Engine::new()?;
    let good = Measurement::new(Record::parse(RECORD)?).capture(decode_image(CAPTURE)?);
    let report = engine.check(&good)?;
    println!("As saved: {} ({})", report.verdict, report.summary);
    report.not_proved.iter().for_each(|gap| println!("  Not proved: {gap}"));

    let mut json: serde_json::Value = serde_json::from_str(RECORD)?;
    let angle = &mut json["boh_lines"]["line1_angle"];
    *angle = (angle.as_f64().ok_or("the record has no BOH1")? + 4.0).into();
    let spoilt = good.record(Record::parse(&json.to_string())?);
    let report = engine.explain(&spoilt)?;
    println!("With BOH1 turned by 4°: {}", report.verdict);
    for finding in &report.findings {
        if let Finding::Misplaced { mark, offset_mm, .. } = finding {
            println!("  {mark} is {offset_mm:.1} mm out");
        }
    }

    let cause = report.causes.first().ok_or("no cause was found")?;
    println!("  {:?} is at fault: {} {}", cause.side, cause.message, cause.fix);
    let mended = spoilt.record(cause.fix.record.clone().ok_or("the fix is not to the record")?);
    let verdict = engine.check(&mended)?.verdict;
    println!("With the fix: {verdict}");
    if verdict == Verdict::Agree { Ok(()) } else { Err("the fix did not mend it".into()) }
}
