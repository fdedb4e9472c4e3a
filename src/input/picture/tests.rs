//! Files made here, byte by byte, whose right pixels are known.

use image::{ExtendedColorType, ImageEncoder, Rgb, RgbImage, codecs::webp::WebPEncoder, imageops};
use jpeg_encoder::{ColorType, Encoder, SamplingFactor};

use super::*;

const LOSSY_WEBP: &[u8] = include_bytes!("../../../goldens/webp/field.webp");
const TURN_CLOCKWISE: &[u8] = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";

/// A gradient with grain, of a size that fills no whole number of blocks.
fn rock() -> RgbImage {
    RgbImage::from_fn(75, 203, |x, y| {
        let grain = ((x * 7919 + y * 104_729).wrapping_mul(2_654_435_761) >> 28) as u8;
        Rgb([40 + 2 * x as u8 + grain, 20 + y as u8 + grain, 120 + grain])
    })
}

fn jpeg(set_up: impl FnOnce(&mut Encoder<&mut Vec<u8>>)) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, 92);
    set_up(&mut encoder);
    encoder.encode(&rock(), 75, 203, ColorType::Rgb).unwrap();
    bytes
}

/// Baseline, subsampled, progressive, with restarts, with a scan for each component, and 4:1:1.
fn jpeg_layouts() -> [Vec<u8>; 6] {
    [
        jpeg(|_| ()),
        jpeg(|encoder| encoder.set_sampling_factor(SamplingFactor::R_4_2_0)),
        jpeg(|encoder| encoder.set_progressive(true)),
        jpeg(|encoder| encoder.set_restart_interval(5)),
        jpeg(|encoder| encoder.set_optimized_huffman_tables(true)),
        jpeg(|encoder| encoder.set_sampling_factor(SamplingFactor::R_4_1_1)),
    ]
}

/// An RGB PNG of 8 or 16 bits, with these chunks before its pixels and after them.
fn png_of(size: (u32, u32), samples: &[u8], before: &[(&[u8; 4], &[u8])], after: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = ::png::Encoder::new(&mut bytes, size.0, size.1);
    encoder.set_color(::png::ColorType::Rgb);
    if samples.len() > (size.0 * size.1 * 3) as usize {
        encoder.set_depth(::png::BitDepth::Sixteen);
    }
    let mut writer = encoder.write_header().unwrap();
    before.iter().for_each(|(name, data)| writer.write_chunk(::png::chunk::ChunkType(**name), data).unwrap());
    writer.write_image_data(samples).unwrap();
    after.iter().for_each(|(name, data)| writer.write_chunk(::png::chunk::ChunkType(**name), data).unwrap());
    writer.finish().unwrap();
    bytes
}

fn lossless_webp(image: &RgbImage, exif: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = WebPEncoder::new_lossless(&mut bytes);
    encoder.set_exif_metadata(exif.to_vec()).unwrap();
    encoder.write_image(image, image.width(), image.height(), ExtendedColorType::Rgb8).unwrap();
    bytes
}

fn rgba(image: RgbImage) -> RgbaImage {
    DynamicImage::from(image).into_rgba8()
}

#[track_caller]
fn assert_pixel(file: &[u8], expected: [u8; 3]) {
    let pixel = decode(file).unwrap().get_pixel(0, 0).0;
    assert!(pixel.iter().zip(expected).all(|(level, expected)| level.abs_diff(expected) <= 1), "{pixel:?}");
}

#[track_caller]
fn assert_refused(file: &[u8], words: &str) {
    let cause = decode(file).map(|image| image.dimensions()).unwrap_err();
    assert!(cause.contains(words), "{cause}");
}

#[test]
fn every_layout_of_jpeg_gives_the_picture() {
    let source = rgba(rock());
    for (index, file) in jpeg_layouts().iter().enumerate() {
        let image = decode(file).unwrap();
        let total: usize = image.iter().zip(source.iter()).map(|(a, b)| usize::from(a.abs_diff(*b))).sum();
        assert!(total < 3 * source.len(), "layout {index} is {total} levels off in all");
    }
}

#[test]
fn an_ordinary_jpeg_has_exactly_the_pixels_that_image_gives() {
    for file in &jpeg_layouts()[..4] {
        assert!(decode(file).unwrap() == image::load_from_memory(file).unwrap().into_rgba8());
    }
}

#[test]
fn a_jpeg_that_has_every_pixel_needs_no_end_and_may_have_more_after_it() {
    for file in jpeg_layouts() {
        let whole = decode(&file).unwrap();
        assert!(decode(&file[..file.len() - 2]).unwrap() == whole);
        assert!(decode(&[&file[..], &file[..700]].concat()).unwrap() == whole);
    }
}

#[test]
fn a_jpeg_that_has_lost_data_is_damaged() {
    for file in jpeg_layouts() {
        for at in [3, 5, 7].map(|tenths| file.len() * tenths / 10) {
            let (start, rest) = file.split_at(at);
            assert_refused(&[start, &rest[400..]].concat(), "damaged");
            assert_refused(&[start, &[0; 400], &rest[400..]].concat(), "damaged");
            assert_refused(&[start, &vec![0; rest.len()]].concat(), "damaged");
            assert_refused(&[start, b"\xff\xd9"].concat(), "damaged");
            // A phone's gain map follows the image, and has an end marker of its own.
            assert_refused(&[start, &file].concat(), "damaged");
        }
    }
}

#[test]
fn a_png_or_webp_with_zeroed_data_is_damaged() {
    for file in [png_of((75, 203), &rock(), &[], &[]), LOSSY_WEBP.to_vec(), lossless_webp(&rock(), &[])] {
        assert!(decode(&file).is_ok());
        let mut zeroed = file.clone();
        zeroed[file.len() / 2..].fill(0);
        assert_refused(&zeroed, "damaged");
    }
}

#[test]
fn a_flat_area_is_not_taken_for_zeroed_data() {
    let mut image = RgbImage::new(400, 900);
    imageops::replace(&mut image, &rock(), 100, 300);
    assert!(decode(&lossless_webp(&image, &[])).unwrap() == rgba(image.clone()));
    for is_progressive in [false, true] {
        let mut file = Vec::new();
        let mut encoder = Encoder::new(&mut file, 80);
        encoder.set_optimized_huffman_tables(true);
        encoder.set_progressive(is_progressive);
        encoder.encode(&image, 400, 900, ColorType::Rgb).unwrap();
        assert_pixel(&file, [0, 0, 0]);
    }
}

#[test]
fn exif_is_found_wherever_its_writer_put_it() {
    let stored = imageops::rotate270(&rock());
    let prefixed = [b"Exif\0\0", TURN_CLOCKWISE].concat();
    for file in [
        lossless_webp(&stored, TURN_CLOCKWISE),
        lossless_webp(&stored, &prefixed),
        png_of(stored.dimensions(), &stored, &[], &[(b"eXIf", TURN_CLOCKWISE)]),
        png_of(stored.dimensions(), &stored, &[(b"eXIf", &prefixed)], &[]),
    ] {
        assert!(decode(&file).unwrap() == rgba(rock()));
    }
}

#[test]
fn a_profile_for_another_colour_space_is_passed_over() {
    let grey = ColorProfile::new_gray_with_gamma(2.2).encode().unwrap();
    let tagged = jpeg(|encoder| encoder.add_icc_profile(&grey).unwrap());
    assert!(decode(&tagged).unwrap() == decode(&jpeg(|_| ())).unwrap());
}

#[test]
fn a_pngs_own_colour_chunks_are_applied() {
    let tagged = |samples: &[u8], chunks: &[(&[u8; 4], &[u8])]| png_of((1, 1), samples, chunks, &[]);
    // sRGB's (200, 60, 60) is (185, 71, 66) in Display P3.
    assert_pixel(&tagged(&[185, 71, 66], &[(b"cICP", &[12, 13, 0, 1])]), [200, 60, 60]);
    // sRGB's pure red is (0.917 49, 0.200 29, 0.138 56) there, which 8 bits cannot hold closely enough.
    let deep_red: Vec<u8> = [60_128_u16, 13_126, 9_081].into_iter().flat_map(u16::to_be_bytes).collect();
    assert_pixel(&tagged(&deep_red, &[(b"cICP", &[12, 13, 0, 1])]), [255, 0, 0]);
    let linear = 100_000_u32.to_be_bytes();
    assert_pixel(&tagged(&[128, 0, 255], &[(b"gAMA", &linear)]), [188, 0, 255]);
    assert_pixel(&tagged(&[128, 0, 255], &[(b"gAMA", &linear), (b"sRGB", &[0])]), [128, 0, 255]);
    assert_refused(&tagged(&[1, 2, 3], &[(b"cICP", &[9, 16, 0, 1])]), "cICP chunk that declares HDR");
}

#[test]
fn the_chunks_that_stand_for_srgb_change_no_pixel() {
    let points = [31_270_u32, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6_000].map(u32::to_be_bytes);
    let gamma = 45_455_u32.to_be_bytes();
    for chunks in [&[(b"gAMA", &gamma[..]), (b"cHRM", points.as_flattened())][..], &[(b"cICP", &[1, 13, 0, 1][..])]] {
        assert!(decode(&png_of((75, 203), &rock(), chunks, &[])).unwrap() == rgba(rock()));
    }
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let mut cmyk = Vec::new();
    Encoder::new(&mut cmyk, 90).encode(&[40; 8 * 8 * 4], 8, 8, ColorType::Cmyk).unwrap();
    assert_refused(&cmyk, "is a CMYK JPEG");
    assert_refused(b"\0\0\0\x1cftypavif\0\0\0\0avifmif1miaf", "a CDN has probably converted it. To get the original");
    assert_refused(b"data:image/png;base64,iVBORw0KGgo...", "cut short");
}

#[test]
fn a_trailer_may_stand_in_place_of_a_jpegs_end_but_not_of_its_pixels() {
    let mut random = fastrand::Rng::with_seed(23);
    let noise: Vec<u8> = (0..3000).map(|_| random.u8(..)).collect();
    let trailers: [&[u8]; 5] = [
        b"\0\0\x01\x0a\x0e\0\0\0Image_UTC_Data1SEFHSEFT",
        b"a\xff\xd3b\xff\xc0\0\x02",
        b"\xff\xe1\xff\xff",
        b"ftyp\xff\xd8\xff\xd9",
        &noise,
    ];
    for file in jpeg_layouts() {
        let whole = decode(&file).unwrap();
        for trailer in trailers {
            assert!(decode(&[&file[..file.len() - 2], trailer].concat()).unwrap() == whole);
            for lost in [100, 400, 2000] {
                assert_refused(&[&file[..file.len() - lost], trailer].concat(), "damaged");
            }
        }
        assert_refused(&[&file[..file.len() - 2], b"more than the blocks\xff\xd9"].concat(), "damaged");
    }
}

#[test]
fn a_colour_chunk_that_is_corrupt_or_late_is_passed_over() {
    let linear = 100_000_u32.to_be_bytes();
    let mut corrupt = png_of((1, 1), &[128, 0, 255], &[(b"gAMA", &linear)], &[]);
    let name_at = corrupt.windows(4).position(|name| name == b"gAMA").unwrap();
    corrupt[name_at + 7] ^= 1;
    for file in [
        corrupt,
        png_of((1, 1), &[128, 0, 255], &[(b"gAMA", &[linear, linear].concat())], &[]),
        png_of((1, 1), &[128, 0, 255], &[], &[(b"gAMA", &linear)]),
        png_of((1, 1), &[128, 0, 255], &[], &[(b"cICP", &[9, 16, 0, 1])]),
    ] {
        assert_pixel(&file, [128, 0, 255]);
    }
}

#[test]
fn an_orientation_that_chromium_ignores_is_noticed() {
    let is_turned = |file: Vec<u8>| Picture::decode(&file).unwrap().is_turned_in_browser;
    assert!(is_turned(lossless_webp(&rock(), TURN_CLOCKWISE)));
    assert!(is_turned(png_of((75, 203), &rock(), &[], &[(b"eXIf", TURN_CLOCKWISE)])));
    assert!(!is_turned(png_of((75, 203), &rock(), &[(b"eXIf", TURN_CLOCKWISE)], &[])));
    assert!(!is_turned(jpeg(|encoder| encoder.add_app_segment(1, [b"Exif\0\0", TURN_CLOCKWISE].concat()).unwrap())));
    let mut upright = TURN_CLOCKWISE.to_vec();
    upright[19] = 1;
    assert!(!is_turned(lossless_webp(&rock(), &upright)));
}
