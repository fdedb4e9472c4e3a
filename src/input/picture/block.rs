//! Steps over one 8×8 block of a JPEG's scan.

use super::huffman::{Bits, CORRUPT, Codes, Damage};

pub const LAST_COEFFICIENT: usize = 63;
/// The run that, with a size of zero, means sixteen zeros and not the end of a block.
const LONG_RUN: usize = 15;
/// A block's DC coefficient is 8 times its mean level less 128, so black is -1024 and white 1016.
const BLACK_DC: i64 = -1024;
/// mozjpeg overshoots white by up to 31 levels, to hide ringing.
const BRIGHTEST_DC: i64 = 1016 + 8 * 31;
/// An encoder may round a DC coefficient by this many steps, to save bits.
const SLACK_STEPS: i64 = 4;

/// The coefficients that a scan holds.
#[derive(Clone, Copy)]
pub struct Band {
    pub first: usize,
    pub last: usize,
    pub is_refinement: bool,
}

/// One component's part in a scan.
#[derive(Clone, Copy)]
pub struct Channel<'a> {
    pub dc: Option<&'a Codes>,
    pub ac: Option<&'a Codes>,
    /// Its blocks in each unit of the scan.
    pub blocks: usize,
    /// What one step of its DC coefficient is worth.
    pub dc_step: i64,
    /// The last block's DC coefficient. Each block gives only the change, so one wrong block tints all that follow.
    pub level: i64,
}

/// A mask of the coefficients from `first` to `last`.
pub fn span(first: usize, last: usize) -> u64 {
    (u64::MAX << first) & (u64::MAX >> (LAST_COEFFICIENT - last))
}

/// A block of a sequential scan, or of a progressive scan of DC alone.
#[inline]
pub fn whole_block(bits: &mut Bits, band: Band, channel: &mut Channel) -> Result<(), Damage> {
    if band.is_refinement {
        bits.skip(1);
        return Ok(());
    }
    let (_, size) = bits.symbol(channel.dc.ok_or(CORRUPT)?)?;
    let digits = bits.take(size) as i64;
    let change = if digits < (1 << size) / 2 { digits - (1 << size) + 1 } else { digits };
    channel.level += change * channel.dc_step;
    let slack = SLACK_STEPS * channel.dc_step;
    if !(BLACK_DC - slack..=BRIGHTEST_DC + slack).contains(&channel.level) {
        return Err(CORRUPT);
    }
    if band.last == 0 {
        return Ok(());
    }
    let ac = channel.ac.ok_or(CORRUPT)?;
    let mut next = 1;
    while next <= band.last {
        let (run, size) = bits.symbol(ac)?;
        if size == 0 && run != LONG_RUN {
            break;
        }
        bits.skip(size);
        next += run + 1;
    }
    if next > band.last + 1 { Err(CORRUPT) } else { Ok(()) }
}

/// A block of a progressive scan of AC. `empty_blocks` counts those still to come that have nothing new.
pub fn ac_band(
    bits: &mut Bits,
    band: Band,
    ac: &Codes,
    nonzero: &mut u64,
    empty_blocks: &mut usize,
) -> Result<(), Damage> {
    let known = if band.is_refinement { *nonzero } else { 0 };
    let mut next = band.first;
    while next <= band.last && *empty_blocks == 0 {
        let (run, size) = bits.symbol(ac)?;
        if size == 0 && run != LONG_RUN {
            *empty_blocks = (1 << run) + bits.take(run);
            break;
        }
        // The run counts only coefficients that are still zero.
        let free = (0..run).fold(!known & span(next, band.last), |free, _| free & free.wrapping_sub(1));
        if free == 0 {
            return Err(CORRUPT);
        }
        let at = free.trailing_zeros() as usize;
        bits.skip(size + (known & span(next, at)).count_ones() as usize);
        *nonzero |= u64::from(size > 0) << at;
        next = at + 1;
    }
    if *empty_blocks > 0 {
        bits.skip((known & span(next, band.last)).count_ones() as usize);
        *empty_blocks -= 1;
    }
    Ok(())
}
