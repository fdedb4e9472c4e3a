//! Images as people bring them.

use base64::prelude::*;
use image::{ImageEncoder, Rgba, RgbaImage, codecs::png::PngEncoder, imageops};

use crate::support::*;

fn png_with(image: &RgbaImage, tag: impl FnOnce(&mut PngEncoder<&mut Vec<u8>>)) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = PngEncoder::new(&mut bytes);
    tag(&mut encoder);
    encoder.write_image(image, image.width(), image.height(), image::ExtendedColorType::Rgba8).unwrap();
    bytes
}

#[test]
fn an_image_is_known_by_its_content_in_any_letter_case() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    std::fs::rename(sandbox.path("a/field.png"), sandbox.path("a/FIELD.JPG")).unwrap();
    sandbox.write("a/field.xmp", "a sidecar");
    sandbox.run("check a").exits(0);
    sandbox.write("a/field.webp", "another");
    sandbox.run("check a").exits(2).says("FIELD.JPG: field.webp is beside it");
}

#[test]
fn exif_orientation_is_applied() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    let turn_clockwise = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0".to_vec();
    let stored = imageops::rotate270(&sandbox.image("a/field.png"));
    sandbox.write("b.png", png_with(&stored, |encoder| encoder.set_exif_metadata(turn_clockwise).unwrap()));
    sandbox.run("diff a/field.png b.png").exits(0).says("identical");
}

#[test]
fn display_p3_is_converted_to_srgb() {
    let sandbox = Sandbox::with(&[]);
    let flat = |color| RgbaImage::from_pixel(8, 8, Rgba(color));
    let profile = moxcms::ColorProfile::new_display_p3().encode().unwrap();
    // sRGB's (200, 60, 60) is (185, 71, 66) in Display P3.
    sandbox.write("p3.png", png_with(&flat([185, 71, 66, 255]), |encoder| encoder.set_icc_profile(profile).unwrap()));
    flat([200, 60, 60, 255]).save(sandbox.path("srgb.png")).unwrap();
    sandbox.run("diff srgb.png p3.png").exits(0);
}

#[test]
fn what_is_under_transparency_is_not_seen() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.edit_image("a/field.png", |image| {
        for (x, _, pixel) in image.enumerate_pixels_mut().filter(|(.., pixel)| pixel.0[..3] == [0; 3]) {
            *pixel = Rgba([255 * u8::from(x % 16 < 3), 0, 255, 0]);
        }
    });
    sandbox.run("check a").exits(0);
}

#[test]
fn a_twelve_megapixel_frame_is_measured() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    let core = imageops::resize(&sandbox.image("a/field.png"), 585, 4000, imageops::Triangle);
    let mut frame = image::RgbImage::new(3001, 4000);
    imageops::replace(&mut frame, &image::DynamicImage::from(core).into_rgb8(), 1208, 0);
    frame.save(sandbox.path("big.png")).unwrap();
    let case = sandbox.run("check a --capture big.png --set tolerance_px=2 --json -").exits(0).case();
    assert_near(&find(&case["marks"], "id", "boh1")["offset_px"], 0.0, 0.5);
}

#[test]
fn each_bad_image_has_its_own_message() {
    let sandbox = Sandbox::with(&[("a", PLAIN), ("j", "goldens/n-core"), ("w", "goldens/webp")]);
    let half = |name| sandbox.read(name)[..sandbox.read(name).len() / 2].to_vec();
    let mut huge = Vec::new();
    png::Encoder::new(&mut huge, 20_000, 20_000)
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &[0x78, 1])
        .unwrap();
    for (bytes, cause) in [
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic".to_vec(), "HEIC"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n".to_vec(), "Git LFS pointer"),
        (b"\n<!DOCTYPE html><title>403</title>".to_vec(), "HTML"),
        (half("a/field.png"), "is truncated"),
        (half("j/field.jpg"), "is truncated"),
        (half("w/field.webp"), "is truncated"),
        (Vec::new(), "is empty"),
        (b"GIF89a\x01\0\x01\0".to_vec(), "is a GIF image"),
        (png_with(&RgbaImage::new(20, 100), |_| ()), "too small to measure"),
        (huge, "400.0 MP; the limit is 100 MP"),
    ] {
        sandbox.write("bad.png", bytes);
        sandbox.run("check a --capture bad.png").exits(2).says("bad.png: ").says(cause);
    }
    sandbox.run("render a -o x.png --size 20000x20000").exits(2).says("the limit is 100 MP").changes(&[]);
    sandbox.run("render a -o x.png --size 0x10").exits(2);
}

fn data_url(bytes: &[u8]) -> String {
    format!("data:image/png;base64,{}", BASE64_STANDARD.encode(bytes))
}

#[test]
fn a_data_url_is_read_as_a_file_or_inside_the_record() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    let png = sandbox.read("a/field.png");
    let url = data_url(&png);
    for text in [url.clone(), format!("\u{feff}\"{}\"\r\n", url.replace('/', "\\/"))] {
        sandbox.write("url.txt", text);
        sandbox.run("diff a/field.png url.txt").exits(0).says("identical");
    }
    sandbox.remove("a/field.png");
    // The padding takes the record over its own limit, which an image does not count towards.
    for url in [url, data_url(&[&png[..], &vec![0; 7 << 20]].concat())] {
        sandbox.edit_json("a/record.json", |record| record["composite_image"] = url.into());
        sandbox.run("test a").exits(0);
    }
    sandbox.run("render a -o frame.png").exits(0);
    sandbox.run("diff a/golden.png frame.png").exits(0);
    sandbox.edit_json("a/record.json", |record| record["composite_image"] = data_url(&png[..5000]).into());
    sandbox.run("check a").exits(2).says("record.json: composite_image is truncated");
}

#[test]
fn a_capture_that_hub_would_show_turned_agrees_with_a_note() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    let stored = imageops::rotate270(&sandbox.image("a/field.png"));
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::webp::WebPEncoder::new_lossless(&mut bytes);
    encoder.set_exif_metadata(b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0".to_vec()).unwrap();
    encoder.write_image(&stored, stored.width(), stored.height(), image::ExtendedColorType::Rgba8).unwrap();
    sandbox.write("turned.webp", bytes);
    let notes = |flags: &str| sandbox.run(&format!("check a --json -{flags}")).exits(0).case()["notes"].to_string();
    assert!(notes(" --capture turned.webp").contains("Hub would show it turned"));
    assert!(!notes("").contains("turned"));
}
