//! Long straight ridges that run down an image, in any colour, and the pairs of them that could be its BOHs.
//!
//! Rows are averaged in strips, in which a line as fine as a hair stands out and rock does not. The strips' ridges then
//! vote for lines. Pencil, the core's outline and a table's border are found too. `calibrate` tells them apart by the trios,
//! and [`drawn_pair`] by what only a program does.

use glam::{DVec2, IVec2, Vec2, Vec4, Vec4Swizzles};
use image::RgbaImage;

use crate::{
    compare::{self, ROCK_WEIGHTS, Ycc},
    input::Color,
    numbers::median,
};

/// The rows of a strip, and how far from a ridge its flanks are taken, in the image's unit.
const STRIP: f64 = 10.0;
const FLANKS: [f64; 3] = [2.5, 4.5, 8.0];
/// The least height of a ridge in weighted levels, the height beyond which it counts no more, and the most in a strip.
const LEAST_HEIGHT: f32 = 7.0;
const TALL: f32 = 40.0;
const MOST_RIDGES: usize = 10;
/// The steepest lean, in pixels across for each pixel down. It is a roll of about 8°.
const STEEPEST: f64 = 0.14;
/// A ridge is on a line within this, in the image's unit.
const IN_LINE: f64 = 1.5;
/// The cosine between the contrasts of two ridges of one line.
const ALIKE: f32 = 0.7;
/// A run of strips scores 1 for each that shows the line, and loses this for each that does not. An ellipse or a dot
/// may hide a few.
const GAP: f64 = 0.6;
const LEAST_STRIPS: usize = 6;
const MOST_LINES: usize = 8;
/// Two lines meet if the gap or overlap between them is less than this share of the longer, and they lean alike.
const MEETING: f64 = 0.3;
const PARALLEL: f64 = 0.06;
const MOST_PAIRS: usize = 5;
/// A drawn line's ridges typically stray from it by less than this, even over pencil, in the image's unit.
const EXACT: f64 = 0.25;
/// Crossing ellipses and labels may hide this much of two drawn lines where they meet, in the image's unit.
const HIDDEN: f64 = 80.0;
/// The cosine between the hues of two lines that one pencil could have drawn.
const SAME_HUE: f32 = 0.9;

#[derive(Debug, Clone, Copy)]
struct Ridge {
    at: DVec2,
    strip: usize,
    /// Its colour less that of its flanks, weighted.
    contrast: Vec4,
    height: f32,
    color: Ycc,
    flank_px: f64,
}

/// A straight ridge.
#[derive(Debug, Clone, Copy)]
pub struct Straight {
    /// The top and the bottom.
    pub ends: [DVec2; 2],
    pub color: Color,
    /// How its hue differs from that of its flanks, in levels.
    tint: Vec2,
    /// How far its ridges typically stray from it.
    scatter_px: f64,
    strength: f64,
}

/// An upper line and a lower one.
#[derive(Debug, Clone, Copy)]
pub struct Pair(pub [Straight; 2]);

impl Straight {
    /// Pixels across for each pixel down.
    pub fn lean(&self) -> f64 {
        (self.ends[1].x - self.ends[0].x) / self.length_px()
    }

    pub fn length_px(&self) -> f64 {
        (self.ends[1].y - self.ends[0].y).max(1.0)
    }

    pub fn at_row(&self, y: f64) -> DVec2 {
        DVec2::new(self.ends[0].x + self.lean() * (y - self.ends[0].y), y)
    }
}

/// The likeliest pairs, best first.
pub fn pairs(image: &RgbaImage) -> Vec<Pair> {
    let lines = lines(image);
    let mut pairs = Vec::new();
    for upper in &lines {
        for lower in lines.iter().filter(|lower| lower.ends[0].y > upper.ends[0].y + upper.length_px() / 2.0) {
            let apart = (lower.ends[0].y - upper.ends[1].y).abs() / upper.length_px().max(lower.length_px());
            if apart < MEETING && (upper.lean() - lower.lean()).abs() < PARALLEL {
                pairs.push(((upper.strength * lower.strength).sqrt() * (1.0 - apart), Pair([*upper, *lower])));
            }
        }
        // Two BOHs of one colour at one angle are one line.
        let middle = upper.ends[0].midpoint(upper.ends[1]);
        let halves = [[upper.ends[0], middle], [middle, upper.ends[1]]];
        pairs.push((upper.strength / 2.5, Pair(halves.map(|ends| Straight { ends, ..*upper }))));
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    pairs.into_iter().take(MOST_PAIRS).map(|(_, pair)| pair).collect()
}

/// Two exact lines of different colours that run down the image, one ending where the other starts. They show that
/// it has marks, whatever its camera.
pub fn drawn_pair(image: &RgbaImage) -> Option<Pair> {
    let unit = compare::unit_px(image);
    let mut lines = lines(image);
    lines.retain(|line| line.scatter_px < EXACT * unit && line.tint.length() >= LEAST_HEIGHT);
    lines.iter().flat_map(|&upper| lines.iter().map(move |&lower| Pair([upper, lower]))).find(|Pair([upper, lower])| {
        (lower.ends[0].y - upper.ends[1].y).abs() < HIDDEN * unit
            && upper.ends[0].y < lower.ends[0].y
            && (upper.lean() - lower.lean()).abs() < PARALLEL
            && upper.tint.normalize().dot(lower.tint.normalize()) < SAME_HUE
    })
}

fn lines(image: &RgbaImage) -> Vec<Straight> {
    let unit = compare::unit_px(image);
    let rows = (STRIP * unit) as u32;
    let strips = (image.height() / rows) as usize;
    let mut ridges: Vec<Ridge> = (0..strips).flat_map(|strip| ridges(image, strip, rows, unit)).collect();
    let mut lines = Vec::new();
    // A vote that gives no line still uses up its ridges.
    for _ in 0..2 * MOST_LINES {
        let Some(on_line) = voted(&ridges, image, unit) else { break };
        let run = longest_run(&on_line.iter().map(|&index| ridges[index]).collect::<Vec<_>>());
        let line = (run.len() >= LEAST_STRIPS).then(|| straight(image, &run, rows));
        ridges.retain(|ridge| run.iter().all(|used| used.at != ridge.at));
        lines.extend(line);
        if lines.len() == MOST_LINES {
            break;
        }
    }
    lines
}

/// How much a colour stands out from both its flanks in the same way, and in which way.
fn standing_out(color: Ycc, flanks: [Ycc; 2]) -> (f32, Vec4) {
    let [left, right] = flanks.map(|flank| (color - flank) * ROCK_WEIGHTS);
    (left.dot(right).max(0.0).sqrt().min(1.5 * left.length().min(right.length())), left.midpoint(right))
}

fn ridges(image: &RgbaImage, strip: usize, rows: u32, unit: f64) -> Vec<Ridge> {
    let width = image.width() as usize;
    let mut sums = vec![[0_u32; 4]; width];
    for row in image.as_chunks::<4>().0.chunks_exact(width).skip(strip * rows as usize).take(rows as usize) {
        sums.iter_mut().zip(row).for_each(|(sum, pixel)| (0..4).for_each(|lane| sum[lane] += u32::from(pixel[lane])));
    }
    let means: Vec<Ycc> =
        sums.iter().map(|sum| compare::ycc(glam::UVec3::from_slice(sum).as_vec3() / rows as f32)).collect();
    // The heights are summed over all the flank distances. Any one alone is level across a wide line, but their sum
    // peaks in its middle.
    let at = |x: usize| {
        let each = FLANKS.map(|flank| (flank * unit) as usize).map(|flank| {
            let (height, contrast) =
                standing_out(means[x], [means[x.saturating_sub(flank)], means[(x + flank).min(width - 1)]]);
            (height, contrast, flank)
        });
        (
            each.iter().map(|(height, ..)| height).sum::<f32>(),
            each.into_iter().fold(each[0], |best, next| if next.0 > 1.2 * best.0 { next } else { best }),
        )
    };
    let heights: Vec<f32> = (0..width).map(|x| at(x).0).collect();
    let reach = (3.0 * unit) as usize;
    let crests = (reach..width.saturating_sub(reach)).filter(|&x| {
        heights[x] >= LEAST_HEIGHT
            && (1..=reach).all(|step| heights[x] >= heights[x - step] && heights[x] > heights[x + step])
    });
    let ridge = |x: usize| {
        let (height, contrast, flank) = at(x).1;
        let weights = (x - reach..=x + reach)
            .map(|column| (column as f64 + 0.5, f64::from((heights[column] - heights[x] / 3.0).max(0.0))));
        let (moment, mass) =
            weights.fold((0.0, 0.0), |(moment, mass), (x, weight)| (moment + x * weight, mass + weight));
        let at = DVec2::new(moment / mass, (strip as f64 + 0.5) * f64::from(rows));
        Ridge { at, strip, contrast, height, color: means[x], flank_px: flank as f64 }
    };
    let mut ridges: Vec<Ridge> = crests.map(ridge).filter(|ridge| ridge.height >= LEAST_HEIGHT).collect();
    ridges.sort_by(|a, b| b.height.total_cmp(&a.height));
    ridges.truncate(MOST_RIDGES);
    ridges
}

/// The indices of the ridges on the line that has the most votes, from the top down.
fn voted(ridges: &[Ridge], image: &RgbaImage, unit: f64) -> Option<Vec<usize>> {
    let middle_y = f64::from(image.height()) / 2.0;
    let margin_px = STEEPEST * middle_y + 2.0 * unit;
    let steps = (STEEPEST * middle_y / 2.0 / unit) as i32;
    let crossing = |ridge: &Ridge, lean: f64| ridge.at.x - lean * (ridge.at.y - middle_y);
    let mut votes = vec![0.0_f32; ((f64::from(image.width()) + 2.0 * margin_px) / unit) as usize + 2];
    let mut best = (0.0, 0.0, 0.0);
    // Upright first, so that it wins a tie.
    for lean in
        (0..=steps).flat_map(|step| [step, -step]).map(|step| STEEPEST * f64::from(step) / f64::from(steps.max(1)))
    {
        votes.fill(0.0);
        for ridge in ridges {
            let bin = ((crossing(ridge, lean) + margin_px) / unit - 0.5) as usize;
            for (bin, vote) in (bin..).zip(&mut votes[bin..bin + 2]) {
                *vote += ridge.height.min(TALL);
                if *vote > best.0 {
                    best = (*vote, lean, bin as f64 * unit + unit / 2.0 - margin_px);
                }
            }
        }
    }
    let (_, lean, x) = best;
    let on_line: Vec<usize> =
        (0..ridges.len()).filter(|&index| (crossing(&ridges[index], lean) - x).abs() <= IN_LINE * unit).collect();
    (on_line.len() >= LEAST_STRIPS).then_some(on_line)
}

/// The strongest run of ridges of one colour, with few strips missing.
fn longest_run(ridges: &[Ridge]) -> Vec<Ridge> {
    let run_like = |model: &Ridge| {
        let is_alike = |ridge: &&Ridge| {
            ridge.contrast.normalize().dot(model.contrast.normalize()) > ALIKE && ridge.height > model.height / 4.0
        };
        let alike: Vec<Ridge> = ridges.iter().filter(is_alike).copied().collect();
        let mut best = (0.0, 0..0);
        let mut current = (0.0, 0);
        for (index, ridge) in alike.iter().enumerate() {
            let missed = index.checked_sub(1).map_or(0, |before| (ridge.strip - alike[before].strip).saturating_sub(1));
            current.0 -= GAP * missed as f64;
            if current.0 <= 0.0 {
                current = (0.0, index);
            }
            current.0 += 1.0;
            if current.0 > best.0 {
                best = (current.0, current.1..index + 1);
            }
        }
        alike[best.1].to_vec()
    };
    let runs = ridges.iter().step_by(ridges.len().div_ceil(8)).map(run_like);
    runs.max_by(|a, b| strength(a).total_cmp(&strength(b)))
        .filter(|run| !run.is_empty())
        .unwrap_or_else(|| ridges.to_vec())
}

fn strength(run: &[Ridge]) -> f64 {
    run.iter().map(|ridge| f64::from(ridge.height.min(TALL))).sum()
}

/// The line through a run, with its ends found to the row.
fn straight(image: &RgbaImage, run: &[Ridge], rows: u32) -> Straight {
    let middle = |values: &mut dyn Iterator<Item = f64>| median(values).unwrap_or(0.0);
    let halves = run.iter().zip(&run[run.len() / 2..]);
    let lean = middle(&mut halves.map(|(a, b)| (b.at.x - a.at.x) / (b.at.y - a.at.y).max(1.0)));
    let top_x = middle(&mut run.iter().map(|ridge| ridge.at.x - lean * ridge.at.y));
    let at_row = |y: f64| DVec2::new(top_x + lean * y, y);
    // Walks outwards from two strips inside the run. Rows that show the line raise a sum and other rows lower it, and
    // the line ends where that sum is highest.
    let end = |inner: &[Ridge], from: &Ridge, way: i32| {
        let contrast = compare::median_color(&inner.iter().map(|ridge| ridge.contrast).collect::<Vec<_>>());
        let flank = IVec2::X * middle(&mut inner.iter().map(|ridge| ridge.flank_px)) as i32;
        let first = from.at.y as i32 - way * 2 * rows as i32;
        let mut best = (0.0, first);
        let mut sum = 0.0;
        for y in (0..5 * rows as i32).map(|step| first + way * step).filter(|y| (0..image.height() as i32).contains(y))
        {
            let at = at_row(f64::from(y) + 0.5).as_ivec2();
            let flanks = [at - flank, at + flank].map(|at| compare::pixel(image, at));
            let shown =
                standing_out(compare::pixel(image, at), flanks).1.dot(contrast) / contrast.length_squared().max(1.0);
            sum += shown.clamp(0.0, 1.0) - 0.45;
            best = if sum > best.0 { (sum, y) } else { best };
        }
        at_row(f64::from(best.1 + i32::from(way > 0)))
    };
    let (first, last) = (&run[..LEAST_STRIPS], &run[run.len() - LEAST_STRIPS..]);
    Straight {
        ends: [end(first, &run[0], -1), end(last, &run[run.len() - 1], 1)],
        color: compare::color_of(compare::median_color(&run.iter().map(|ridge| ridge.color).collect::<Vec<_>>())),
        tint: compare::median_color(&run.iter().map(|ridge| ridge.contrast).collect::<Vec<_>>()).yz(),
        scatter_px: middle(&mut run.iter().map(|ridge| ridge.at.distance(at_row(ridge.at.y)))),
        strength: strength(run),
    }
}

#[cfg(test)]
mod tests {
    use image::Rgba;

    use super::*;

    const RED: [u8; 4] = [230, 30, 30, 255];
    const GREEN: [u8; 4] = [30, 200, 30, 255];

    /// Rock with a line down each half, which lie `aside` of their columns at each row.
    fn lined(colors: [[u8; 4]; 2], lower_from: u32, aside: impl Fn(f64) -> f64) -> RgbaImage {
        RgbaImage::from_fn(200, 1000, |x, y| {
            let is_on = |column: f64| (f64::from(x) - column - aside(y.into())).abs() < 1.5;
            Rgba(match y {
                ..500 if is_on(70.0) => colors[0],
                _ if y >= lower_from && is_on(120.0) => colors[1],
                _ => [130, 125, 120, 255],
            })
        })
    }

    #[test]
    fn two_exact_lines_of_two_colours_that_meet_are_drawn_even_at_a_slant() {
        assert!(drawn_pair(&lined([GREEN, RED], 500, |_| 0.0)).is_some());
        assert!(drawn_pair(&lined([RED, GREEN], 500, |y| 0.04 * y)).is_some());
    }

    #[test]
    fn lines_that_one_pencil_could_draw_or_that_wander_or_do_not_meet_are_not() {
        assert!(drawn_pair(&lined([RED, RED], 500, |_| 0.0)).is_none());
        assert!(drawn_pair(&lined([GREEN, RED], 500, |y| 1.2 * (y / 25.0).sin())).is_none());
        assert!(drawn_pair(&lined([GREEN, RED], 700, |_| 0.0)).is_none());
    }
}
