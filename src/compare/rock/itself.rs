//! The frame against the capture that is its texture, pixel by pixel.
//!
//! Such a frame must give the capture back. That proves the mapping, the arc and the renderer. It
//! says nothing of the photograph, which agrees with itself.

use fearless_simd::{Level, dispatch};
use image::RgbaImage;

use super::RockReading;
use crate::{compare::tuning::ROCK, render::Frame, scene::Outline};

/// Compares within `seen`. Pixels outside `textured` are counted too, but they are the arc's fault.
pub fn measure(frame: &Frame, capture: &RgbaImage, seen: &Outline, textured: &Outline) -> RockReading {
    let width = capture.width() as usize;
    let rows =
        frame.pixels().as_chunks::<4>().0.chunks_exact(width).zip(capture.as_chunks::<4>().0.chunks_exact(width));
    let mut rock = RockReading { is_self: true, ..RockReading::default() };
    let mut misplaced_px = 0;
    for ((ours, theirs), (seen, textured)) in rows.zip(seen.rows().iter().zip(textured.rows())) {
        let inner = textured.start.clamp(seen.start, seen.end)..textured.end.clamp(seen.start, seen.end);
        for (part, columns) in [seen.start..inner.start, inner.clone(), inner.end..seen.end].into_iter().enumerate() {
            let columns = columns.start as usize..columns.end as usize;
            let (compared, failed) = dispatch!(Level::new(), _ => count(&ours[columns.clone()], &theirs[columns]));
            rock.compared_px += compared;
            rock.failed_px += failed;
            misplaced_px += if part == 1 { failed } else { 0 };
        }
    }
    RockReading { differs: misplaced_px >= ROCK.stray_pixels, ..rock }
}

/// How many pixels are opaque and clear of our marks, and how many of those differ.
#[inline(always)]
fn count(ours: &[[u8; 4]], theirs: &[[u8; 4]]) -> (u64, u64) {
    let mut compared = 0_u32;
    let mut failed = 0_u32;
    // Nearly every pixel is the same word, alpha and all, and this loop vectorises.
    let word = |pixel: &[u8; 4]| u32::from_le_bytes(*pixel);
    let is_clear = |a: &[u8; 4], b: &[u8; 4]| word(a) & word(b) >= 0xff00_0000;
    let mut unequal = 0_u32;
    for (a, b) in ours.iter().zip(theirs) {
        compared += u32::from(is_clear(a, b));
        unequal += u32::from(is_clear(a, b) & (word(a) != word(b)));
    }
    if unequal > 0 {
        let differs =
            |(a, b): &(&[u8; 4], &[u8; 4])| is_clear(a, b) && crate::compare::pixels::difference(a, b) > ROCK.rounding;
        failed = ours.iter().zip(theirs).filter(differs).count() as u32;
    }
    (compared.into(), failed.into())
}
