//! The fitter on small patches whose answers are known. They are painted by supersampling, which
//! shares nothing with the model under test.

use glam::{DVec2, Vec3};
use image::{Rgba, RgbaImage, codecs::jpeg::JpegEncoder};

use super::{
    Ink, Marked,
    example::Example,
    guide, matte,
    paint::{self, Pen},
    patch::DotPatch,
    pen,
    profile::{Gatherer, Peak, Profile},
    tuning::{LINES, STRETCHES},
};
use crate::scene::MarkKind;

const SIDE: u32 = 48;
const RED: Vec3 = Vec3::new(255.0, 0.0, 0.0);
pub const BLUE: Vec3 = Vec3::new(59.0, 130.0, 246.0);
const PENCIL: Vec3 = Vec3::new(200.0, 40.0, 50.0);

/// Grey rock with a speckle of ±25 levels.
pub fn rock() -> RgbaImage {
    RgbaImage::from_fn(SIDE, SIDE, |x, y| {
        let level = 105 + ((x * 73 + y * 151).wrapping_mul(2_654_435_761) >> 16) as u8 % 50;
        Rgba([level + 6, level + 2, level, 255])
    })
}

pub fn with(mut image: RgbaImage, ink: Vec3, is_inside: impl Fn(DVec2) -> bool) -> RgbaImage {
    for (x, y, pixel) in image.enumerate_pixels_mut() {
        let places = (0..256)
            .map(|n| DVec2::new(x.into(), y.into()) + (DVec2::new((n % 16).into(), (n / 16).into()) + 0.5) / 16.0);
        let share = places.filter(|&at| is_inside(at)).count() as f32 / 256.0;
        (0..3).for_each(|channel| {
            pixel[channel] = (f32::from(pixel[channel]) * (1.0 - share) + ink[channel] * share) as u8
        });
    }
    image
}

fn upright(image: RgbaImage, ink: Vec3, x: f64, width: f64) -> RgbaImage {
    with(image, ink, |at| (at.x - x).abs() < width / 2.0)
}

fn compressed(image: &RgbaImage) -> RgbaImage {
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, 80).encode_image(image).unwrap();
    image::load_from_memory(&bytes).unwrap().into_rgba8()
}

pub fn marked(image: &RgbaImage) -> Marked<'_> {
    static NO_INK: std::sync::LazyLock<Ink> = std::sync::LazyLock::new(Ink::default);
    Marked { image, ground: None, ink: &NO_INK, ignore: &[] }
}

/// Of the line from `from` to `to`.
fn profile(image: &RgbaImage, from: [f64; 2], to: [f64; 2]) -> Profile {
    let mut gatherer = Gatherer::new(marked(image), STRETCHES.reach);
    for station in guide::stations(&[vec![from.into(), to.into()]], 1.0, DVec2::splat(SIDE.into())) {
        gatherer.add(station, |_, _| true);
    }
    gatherer.finish()
}

/// Of the column x = 24, with distances growing to the right.
fn column(image: &RgbaImage) -> Profile {
    profile(image, [24.0, 48.0], [24.0, 0.0])
}

fn pen_of(profile: &Profile) -> Option<Pen> {
    pen::fit(&[Example::of_line(&profile.clone().into(), paint::ycc(BLUE), MarkKind::Boh(0))], None, None, 1.0)
}

fn best(profile: &Profile, ink: Vec3, pen: &Pen) -> Option<Peak> {
    let fitter = profile.fitter(paint::ycc(ink), pen);
    Some(fitter.peak(fitter.curve().best()?.0)).filter(|peak| peak.gain >= LINES.seen)
}

#[test]
fn a_lines_offset_and_width_are_found_on_speckled_rock() {
    for (offset, width) in [(0.0, 1.5), (0.3, 3.0), (-1.7, 2.2), (3.45, 5.5)] {
        let sharp = upright(rock(), BLUE, 24.0 + offset, width);
        for image in [compressed(&sharp), sharp] {
            let profile = column(&image);
            let pen = pen_of(&profile).unwrap();
            let peak = best(&profile, BLUE, &pen).unwrap();
            assert!((peak.across_px - offset).abs() < 0.15, "{peak:?} for {offset}");
            assert!((f64::from(pen.width_px) - width).abs() < 0.4, "{pen:?} for {width}");
        }
    }
}

#[test]
fn a_slanted_line_is_measured_across_itself() {
    let normal = DVec2::new(48.0, 30.0).normalize().perp();
    let image = with(rock(), BLUE, |at| ((at - DVec2::new(0.0, 9.0)).dot(normal) - 1.25).abs() < 1.5);
    let peak = best(&profile(&image, [0.0, 9.0], [48.0, 39.0]), BLUE, &Pen::plain(3.0, 1.0)).unwrap();
    assert!((peak.across_px - 1.25).abs() < 0.1, "{peak:?}");
}

#[test]
fn a_red_line_is_told_from_the_red_pencil_under_it() {
    let pencilled = upright(rock(), PENCIL, 24.0, 10.0);
    assert!(best(&column(&pencilled), RED, &Pen::plain(3.0, 1.0)).is_none());
    let peak = best(&column(&upright(pencilled, RED, 26.0, 3.0)), RED, &Pen::plain(3.0, 1.0)).unwrap();
    assert!((peak.across_px - 2.0).abs() < 0.15, "{peak:?}");
}

#[test]
fn rock_and_a_line_of_another_colour_are_evidence_against() {
    for image in [rock(), upright(rock(), BLUE, 24.0, 3.0)] {
        assert!(column(&image).fitter(paint::ycc(RED), &Pen::plain(3.0, 1.0)).gain(0.0) < -LINES.seen);
    }
}

#[test]
fn a_line_on_its_own_colour_is_evidence_of_nothing() {
    let gain = column(&with(rock(), RED, |_| true)).fitter(paint::ycc(RED), &Pen::plain(3.0, 1.0)).gain(0.0);
    assert!(gain.abs() < 0.5, "{gain}");
}

#[test]
fn one_edge_places_a_line_but_gives_no_width() {
    let profile = profile(&upright(rock(), BLUE, 0.4, 4.0), [0.0, 48.0], [0.0, 0.0]);
    let peak = best(&profile, BLUE, &Pen::plain(4.0, 1.0)).unwrap();
    assert!((peak.across_px - 0.4).abs() < 0.15 && !peak.has_both_edges, "{peak:?}");
    assert!(pen_of(&profile).is_none_or(|pen| pen.width_px < 2.5));
}

#[test]
fn a_small_outlined_dot_is_centred_and_bare_rock_is_no_dot() {
    let centre = DVec2::new(24.7, 23.4);
    let filled = with(rock(), BLUE, |at| at.distance(centre) < 2.0);
    let image = with(filled, Vec3::splat(255.0), |at| (at.distance(centre) - 2.0).abs() < 0.5);
    let pen = Pen { outline_px: 1.0, outline_level: 255.0, ..Pen::plain(4.0, 1.0) };
    let ink = paint::ycc(BLUE);
    let start = DVec2::splat(24.0);

    let patch = DotPatch::new(marked(&image), start, 12.0, 1.0, &[], ink);
    let (found, gain) = patch.fitter(ink, &pen).climb(start);
    assert!(found.distance(centre) < 0.15 && gain > 30.0, "{found} with {gain}");
    assert!(patch.fitter(ink, &pen).uncertainty_px(found, gain) < 0.25);
    assert!(DotPatch::new(marked(&rock()), start, 12.0, 1.0, &[], ink).fitter(ink, &pen).gain(start) < -30.0);
}

#[test]
fn a_hairlines_colour_is_found_from_its_fellows_pen() {
    let profile = column(&upright(rock(), BLUE, 24.0, 1.0));
    let washed_out = matte::color(BLUE.midpoint(Vec3::splat(130.0)));
    let found = pen::best_color(washed_out, |ink| profile.fitter(ink, &Pen::plain(1.0, 1.0)).gain(0.0).max(0.0));
    assert!(matte::rgb(found).distance(BLUE) < 30.0, "{found}");
}
