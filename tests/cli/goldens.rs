//! `test`, `bless` and `diff`.

use image::{Rgba, RgbaImage, imageops};

use crate::support::*;

fn two_cases() -> Sandbox {
    Sandbox::with(&[("goldens/a", PLAIN), ("goldens/b", "goldens/n-core")])
}

/// Moves one channel of one pixel by `levels`, towards the middle of its range.
fn nudge(sandbox: &Sandbox, name: &str, channel: usize, levels: u8) {
    sandbox.edit_image(name, |image| {
        let level = &mut image.get_pixel_mut(80, 100)[channel];
        *level = if *level > 127 { *level - levels } else { *level + levels };
    });
}

#[test]
fn one_pixel_over_the_limit_fails_in_any_channel() {
    for channel in 0..4 {
        let sandbox = two_cases();
        sandbox.remove("goldens/a/golden.png");
        sandbox.run("bless").exits(0);
        nudge(&sandbox, "goldens/a/golden.png", channel, 2);
        sandbox.run("test").exits(0);
        nudge(&sandbox, "goldens/a/golden.png", channel, 1);
        let ran = sandbox
            .run("test")
            .exits(1)
            .changes(&[])
            .says("1 pixels differ by more than 2 levels (1 over 0, 1 over 2, 0 over 8");
        ran.says("boresight-out/a/field-view-diff.png").says("Next: boresight bless goldens --case=a");
        sandbox.run("test --set max_level_difference=3").exits(0);
        sandbox.run("test --set max_failed_pixels=1").exits(0);
    }
}

#[test]
fn a_missing_corrupt_or_wrong_size_golden_fails_until_it_is_blessed() {
    type Spoiler = fn(&Sandbox);
    let spoilers: [(&str, Spoiler); 3] = [
        ("missing", |sandbox| sandbox.remove("goldens/a/golden.png")),
        ("corrupt", |sandbox| sandbox.write("goldens/a/golden.png", &sandbox.read("goldens/a/golden.png")[..900])),
        ("wrong-size", |sandbox| RgbaImage::new(1, 1).save(sandbox.path("goldens/a/golden.png")).unwrap()),
    ];
    for (status, spoil) in spoilers {
        let sandbox = two_cases();
        spoil(&sandbox);
        assert_eq!(sandbox.run("test --json -").exits(1).changes(&[]).case()["goldens"][0]["status"], status);
        sandbox.run("bless --dry-run").exits(0).says("would write").changes(&[]);
        sandbox.run("bless").exits(0).changes(&["goldens/a/golden.png"]);
        sandbox.run("test").exits(0);
    }
}

#[test]
fn no_cases_is_bad_usage() {
    let sandbox = two_cases();
    sandbox.write("empty/notes.txt", "");
    for command in ["test empty", "bless empty", "check empty", "test --filter zzz"] {
        sandbox.run(command).exits(2).says("no cases found");
    }
    sandbox.run("test nowhere").exits(2).says("nowhere: ");
}

#[test]
fn an_expected_disagreement_passes_until_it_agrees() {
    let sandbox = Sandbox::with(&[("goldens/a", MISALIGNED)]);
    sandbox.run("bless").exits(1).says("refused").changes(&[]);
    sandbox.write("goldens/a/boresight.toml", "expect = \"disagree\"");
    sandbox.run("bless").exits(0).changes(&["goldens/a/golden.png"]);
    sandbox.run("test").exits(0);
    sandbox.run("check").exits(1);
    sandbox.run("test --set tolerance_px=20").exits(1).says("It now agrees");
    sandbox.run("bless --set tolerance_px=20").exits(1).changes(&[]);
}

#[test]
fn force_blesses_a_misalignment_which_still_fails() {
    let sandbox = Sandbox::with(&[("goldens/a", MISALIGNED), ("goldens/blank", "tests/cases/faults/no-marks")]);
    sandbox.run("bless").exits(1).changes(&[]);
    sandbox.run("bless --force").exits(0).changes(&["goldens/a/golden.png", "goldens/blank/golden.png"]);
    sandbox.run("test").exits(1).says("2 failed");
}

#[test]
fn bless_leaves_a_passing_golden_alone_and_obeys_its_filter() {
    let sandbox = two_cases();
    nudge(&sandbox, "goldens/a/golden.png", 0, 1);
    sandbox.run("bless").exits(0).changes(&[]);
    ["a", "b"].iter().for_each(|case| sandbox.remove(&format!("goldens/{case}/golden.png")));
    sandbox.run("test").exits(1).says("No golden yet for 2 cases");
    sandbox.run("bless --filter b").exits(0).changes(&["goldens/b/golden.png"]);
}

#[test]
fn bless_does_not_write_in_ci_unless_forced() {
    let sandbox = two_cases();
    sandbox.remove("goldens/a/golden.png");
    sandbox.shell("CI=true boresight bless").exits(2).says("CI is set").changes(&[]);
    sandbox.shell("CI=true boresight bless --dry-run").exits(0).changes(&[]);
    sandbox.shell("CI=true boresight bless --force").exits(0).changes(&["goldens/a/golden.png"]);
}

#[test]
fn orphans_are_listed_and_only_prune_removes_them() {
    let sandbox = two_cases();
    for name in ["gone/golden.png", "a/golden-orbit.png", "a/golden-notes.png", "gone/sketch.png"] {
        sandbox.write(&format!("goldens/{name}"), "any");
    }
    sandbox
        .run("test")
        .exits(0)
        .says("goldens/gone/golden.png belongs to no case")
        .says("golden-orbit.png belongs to no case");
    sandbox.run("bless").exits(0).changes(&[]);
    sandbox.run("bless --prune --dry-run").exits(0).changes(&[]);
    sandbox.run("bless --prune").exits(0).changes(&["goldens/a/golden-orbit.png", "goldens/gone/golden.png"]);
    // A case that cannot be read still owns its goldens.
    sandbox.write("goldens/b/record.json", "{");
    sandbox.run("bless --prune").exits(2).changes(&[]);
}

#[test]
fn each_listed_view_has_its_own_golden() {
    let sandbox = two_cases();
    sandbox.write("goldens/a/boresight.toml", "views = [\"orbit\", \"unwrap\"]");
    sandbox.run("test").exits(1);
    sandbox.run("bless").exits(0).changes(&["goldens/a/golden-orbit.png", "goldens/a/golden-unwrap.png"]);
    sandbox.run("test").exits(0);
    sandbox.run("test --set editor3d_axial_deg=3").exits(1).says("golden-orbit.png");
}

#[test]
fn a_golden_says_what_made_it_and_not_when() {
    let sandbox = two_cases();
    let blessed = || {
        sandbox.remove("goldens/a/golden.png");
        sandbox.run("bless").exits(0);
        sandbox.read("goldens/a/golden.png")
    };
    let bytes = blessed();
    assert!(bytes == blessed());
    let reader = png::Decoder::new(std::io::Cursor::new(&bytes)).read_info().unwrap();
    let text: Vec<_> = reader
        .info()
        .uncompressed_latin1_text
        .iter()
        .map(|chunk| format!("{}={}", chunk.keyword, chunk.text))
        .collect();
    let adapter = sandbox.run("check --json -").json()["adapter"].take();
    let version = env!("CARGO_PKG_VERSION");
    assert_eq!(
        text,
        [
            format!("Software=boresight {version}"),
            "boresight:format=1".into(),
            format!("boresight:adapter={}", adapter.as_str().unwrap())
        ]
    );
}

#[test]
fn the_pairs_that_fool_other_tools_all_fail() {
    let sandbox = two_cases();
    let flat = |color| RgbaImage::from_pixel(32, 32, Rgba(color));
    let rock = sandbox.image("goldens/a/golden.png");
    let (mut dotted, mut shifted) = (rock.clone(), rock.clone());
    dotted.get_pixel_mut(80, 100)[2] ^= 64;
    imageops::replace(&mut shifted, &rock, 1, 0);
    for (a, b) in [
        (rock.clone(), dotted),
        (flat([200, 60, 60, 255]), flat([60, 131, 60, 255])),
        (rock.clone(), shifted),
        (flat([255, 255, 255, 0]), flat([255; 4])),
        (RgbaImage::from_pixel(1, 1, Rgba([255; 4])), flat([255; 4])),
    ] {
        a.save(sandbox.path("a.png")).unwrap();
        b.save(sandbox.path("b.png")).unwrap();
        assert_eq!(sandbox.run("diff a.png b.png").exits(1).changed, ["boresight-out/diff.png"]);
        assert!(sandbox.run("diff a.png a.png").exits(0).says("identical").changed.is_empty());
    }
}

#[test]
fn diff_scores_a_pair_that_differs_when_json_is_asked_for() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.image("a/field.png").save(sandbox.path("b.png")).unwrap();
    sandbox.edit_image("b.png", |image| image.get_pixel_mut(50, 50)[1] ^= 0x40);
    assert!(!sandbox.run("diff a/field.png b.png").exits(1).stdout.contains("hybrid"));
    sandbox.run("diff a/field.png b.png --json diff.json").exits(1).says("hybrid");
}

/// An RGB PNG in Adam7's seven passes, which the `png` crate reads but does not write.
fn interlaced(image: &image::RgbImage) -> Vec<u8> {
    let mut raw = Vec::new();
    for (left, top, across, down) in
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
    {
        for y in (top..image.height()).step_by(down) {
            raw.push(0);
            raw.extend((left..image.width()).step_by(across).flat_map(|x| image.get_pixel(x, y).0));
        }
    }
    let (low, high) = raw
        .iter()
        .fold((1, 0), |(low, high), &byte| ((low + u32::from(byte)) % 65521, (high + low + u32::from(byte)) % 65521));
    let length = raw.len() as u16;
    let stored =
        [&[0x78, 1, 1][..], &length.to_le_bytes(), &(!length).to_le_bytes(), &raw, &(high << 16 | low).to_be_bytes()]
            .concat();
    let mut info = png::Info::with_size(image.width(), image.height());
    (info.color_type, info.interlaced) = (png::ColorType::Rgb, true);
    let mut bytes = Vec::new();
    png::Encoder::with_info(&mut bytes, info)
        .unwrap()
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &stored)
        .unwrap();
    bytes
}

#[test]
fn the_same_pixels_pass_however_they_are_saved() {
    let sandbox = Sandbox::with(&[]);
    let colors: Vec<[u8; 3]> = (0..=255).map(|index| [index, 255 - index, index ^ 0x5a]).collect();
    let indices: Vec<u8> = (0..=255).collect();
    let image = image::RgbImage::from_raw(16, 16, colors.concat()).unwrap();
    image.save(sandbox.path("plain.png")).unwrap();
    image::DynamicImage::from(image.clone()).into_rgba16().save(sandbox.path("deep.png")).unwrap();
    sandbox.write("interlaced.png", interlaced(&image));
    let mut palette = png::Encoder::new(std::fs::File::create(sandbox.path("palette.png")).unwrap(), 16, 16);
    palette.set_color(png::ColorType::Indexed);
    palette.set_palette(colors.concat());
    palette.write_header().unwrap().write_image_data(&indices).unwrap();
    for name in ["deep", "interlaced", "palette"] {
        sandbox.run(&format!("diff plain.png {name}.png --set max_level_difference=0")).exits(0).says("hybrid 1.0000");
    }
}

#[test]
fn a_failing_golden_from_another_adapter_says_so() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    let mut golden = sandbox.image("a/golden.png");
    golden.get_pixel_mut(50, 50)[1] ^= 0x40;
    let mut encoder = png::Encoder::new(
        std::fs::File::create(sandbox.path("a/golden.png")).unwrap(),
        golden.width(),
        golden.height(),
    );
    encoder.set_color(png::ColorType::Rgba);
    encoder.add_text_chunk("boresight:adapter".into(), "Some GPU [metal]".into()).unwrap();
    encoder.write_header().unwrap().write_image_data(&golden).unwrap();
    sandbox.run("test a").exits(1).says("it was drawn on Some GPU [metal], and this run is on");
}

#[test]
fn colour_under_full_transparency_is_no_difference() {
    let sandbox = Sandbox::with(&[]);
    for (name, pixel) in [("white", [255, 255, 255, 0]), ("black", [0; 4]), ("faint", [255, 255, 255, 9])] {
        image::RgbaImage::from_pixel(8, 8, image::Rgba(pixel)).save(sandbox.path(&format!("{name}.png"))).unwrap();
    }
    sandbox.run("diff white.png black.png").exits(0);
    sandbox.run("diff white.png faint.png").exits(1);
}
