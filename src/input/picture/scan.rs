//! Counts the blocks in a JPEG's scans without decoding them, by annexes F and G of ITU-T T.81.

use super::{
    block::{Band, Channel, LAST_COEFFICIENT, ac_band, span, whole_block},
    has_zero_run,
    huffman::{Bits, CORRUPT, Codes, Damage},
};

const TOO_SHORT: Damage = "part of its compressed data is lost";
const TOO_LONG: Damage = "its compressed data does not end where the picture does";
const ZEROED: Damage = "a stretch of its data is all zeros";
const BLOCK_PX: usize = 8;
/// This many zero bytes would be a whole block of equal coefficients, which no picture has.
const ZERO_RUN_BYTES: usize = 48;
/// Zeros after the last block are padding, unless they began at least this many bytes before it.
const ZERO_TAIL_BYTES: usize = 8;

pub struct JpegFrame {
    pub width: usize,
    pub height: usize,
    pub is_progressive: bool,
    pub components: Vec<Component>,
}

/// A channel, and its blocks in each minimum coded unit.
pub struct Component {
    pub id: u8,
    pub across: usize,
    pub down: usize,
    /// Which quantisation table it uses.
    pub quantiser: usize,
}

impl JpegFrame {
    /// The minimum coded units in a scan of several components, or the blocks in a scan of this one `alone`.
    fn units(&self, alone: Option<&Component>) -> usize {
        let along = |pixels: usize, share: fn(&Component) -> usize| {
            let most = self.components.iter().map(share).max().unwrap_or(1);
            (pixels * alone.map_or(1, share)).div_ceil(most * BLOCK_PX)
        };
        along(self.width, |component| component.across) * along(self.height, |component| component.down)
    }
}

/// What the scans so far have sent of one component. Each mask has a bit for each coefficient.
#[derive(Default, Clone)]
struct Progress {
    begun: u64,
    finished: u64,
    /// For each block of a progressive image. A later scan spends one bit on each of these.
    nonzero: Vec<u64>,
}

/// How a scan's data goes on after its last block.
#[derive(Default)]
pub struct Ending {
    /// The bytes up to there, if the last of them is filled up as an encoder fills it.
    pub padded_at: Option<usize>,
    has_surplus: bool,
}

/// Follows the segments of one image.
pub struct Counter<'a> {
    frame: &'a JpegFrame,
    /// Four for DC, and then four for AC.
    tables: [Option<Codes>; 8],
    /// The first entry of each quantisation table.
    dc_steps: [i64; 4],
    restart_units: usize,
    progress: Vec<Progress>,
}

impl<'a> Counter<'a> {
    pub fn new(frame: &'a JpegFrame) -> Self {
        let progress = vec![Progress::default(); frame.components.len()];
        Self { frame, tables: Default::default(), dc_steps: [0; 4], restart_units: 0, progress }
    }

    pub fn define_tables(&mut self, mut header: &[u8]) -> Result<(), Damage> {
        while let Some(&slot) = header.split_off_first() {
            let codes = Codes::take(&mut header).ok_or(CORRUPT)?;
            *self.tables.get_mut(usize::from((slot >> 4) * 4 + (slot & 3))).ok_or(CORRUPT)? = Some(codes);
        }
        Ok(())
    }

    pub fn define_quantisers(&mut self, mut header: &[u8]) -> Result<(), Damage> {
        while let Some(&slot) = header.split_off_first() {
            let entry_bytes = if slot >> 4 == 0 { 1 } else { 2 };
            let table = header.split_off(..entry_bytes * (LAST_COEFFICIENT + 1)).ok_or(CORRUPT)?;
            let first = table[..entry_bytes].iter().fold(0, |step, &byte| step << 8 | i64::from(byte));
            self.dc_steps[usize::from(slot & 3)] = first;
        }
        Ok(())
    }

    pub fn define_restarts(&mut self, header: &[u8]) -> Result<(), Damage> {
        self.restart_units = u16::from_be_bytes(*header.first_chunk().ok_or(CORRUPT)?).into();
        Ok(())
    }

    /// Whether every coefficient was sent. An image that has its end marker may leave out their last bits.
    pub fn is_complete(&self, has_end: bool) -> bool {
        self.progress.iter().all(|progress| (if has_end { progress.begun } else { progress.finished }) == u64::MAX)
    }

    /// Counts a scan, whose data must end where its last block does.
    pub fn scan(&mut self, header: &[u8], data: &[u8]) -> Result<(), Damage> {
        if self.follow(header, data)?.has_surplus { Err(TOO_LONG) } else { Ok(()) }
    }

    /// Counts a scan, and says where in its data the last block ends.
    pub fn follow(&mut self, header: &[u8], data: &[u8]) -> Result<Ending, Damage> {
        let &[_, ref selectors @ .., first, last, bits] = header else { return Err(CORRUPT) };
        let frame = self.frame;
        let (band, is_final) = if frame.is_progressive {
            (Band { first: first.into(), last: last.into(), is_refinement: bits >> 4 != 0 }, bits & 15 == 0)
        } else {
            (Band { first: 0, last: LAST_COEFFICIENT, is_refinement: false }, true)
        };
        let selectors = selectors.as_chunks::<2>().0;
        let is_alone = selectors.len() == 1;
        let is_band_sound = band.first <= band.last && band.last <= LAST_COEFFICIENT && (band.first == 0 || is_alone);
        if !is_band_sound || !(1..=frame.components.len()).contains(&selectors.len()) {
            return Err(CORRUPT);
        }
        let dropped_bits = if frame.is_progressive { bits & 15 } else { 0 };
        let mut channels = Vec::new();
        let mut index = 0;
        for &[id, slots] in selectors {
            // Some encoders give every component the same id, and rely on their order.
            let from = if channels.is_empty() { 0 } else { index + 1 };
            let count = frame.components.len();
            index =
                (from..from + count).map(|at| at % count).find(|&at| frame.components[at].id == id).ok_or(CORRUPT)?;
            let component = &frame.components[index];
            self.progress[index].begun |= span(band.first, band.last);
            self.progress[index].finished |= if is_final { span(band.first, band.last) } else { 0 };
            channels.push(Channel {
                dc: self.tables[usize::from(slots >> 4 & 3)].as_ref(),
                ac: self.tables[usize::from(slots & 3) + 4].as_ref(),
                blocks: if is_alone { 1 } else { component.across * component.down },
                dc_step: self.dc_steps[component.quantiser] << dropped_bits,
                level: 0,
            });
        }
        // A frame of Motion JPEG has no tables, and relies on the decoder's own.
        if self.tables.iter().all(Option::is_none) {
            return Ok(Ending::default());
        }
        // Where zeros mean "end of block", a flat area is rightly all zeros.
        let can_be_zeros = channels.iter().all(|channel| channel.ac.is_some_and(|codes| codes.symbol_of_zeros() == 0));
        let units = frame.units(is_alone.then(|| &frame.components[index]));
        let nonzero = &mut self.progress[index].nonzero;
        if band.first > 0 {
            nonzero.resize(units, 0);
        }
        let interval = if self.restart_units == 0 { units } else { self.restart_units };
        let (pieces, is_in_order) = restart_pieces(data);
        let mut pieces = pieces.into_iter();
        let mut ending = Ending::default();
        for start in (0..units).step_by(interval) {
            if ending.has_surplus {
                return Err(TOO_LONG);
            }
            let (offset, piece) = pieces.next().ok_or(TOO_SHORT)?;
            let mut bits = Bits::new(&piece);
            let mut empty_blocks = 0;
            channels.iter_mut().for_each(|channel| channel.level = 0);
            for unit in start..units.min(start + interval) {
                for channel in &mut channels {
                    if band.first == 0 {
                        (0..channel.blocks).try_for_each(|_| whole_block(&mut bits, band, channel))?;
                    } else {
                        let nonzero = nonzero.get_mut(unit).ok_or(CORRUPT)?;
                        ac_band(&mut bits, band, channel.ac.ok_or(CORRUPT)?, nonzero, &mut empty_blocks)?;
                    }
                }
                bits.split().ok_or(TOO_SHORT)?;
            }
            let (read, unread) = bits.split().ok_or(TOO_SHORT)?;
            let next = &unread[..unread.len().min(ZERO_TAIL_BYTES)];
            let is_tail_zeroed = !next.is_empty() && is_padding(next) && read.ends_with(&[0; ZERO_TAIL_BYTES]);
            if is_tail_zeroed || (!frame.is_progressive && !can_be_zeros && has_zero_run(read, ZERO_RUN_BYTES)) {
                return Err(ZEROED);
            }
            if empty_blocks > 0 {
                return Err(TOO_LONG);
            }
            let stuffed_bytes = memchr::memchr_iter(0xff, read).count();
            ending = Ending {
                padded_at: bits.is_at_padding().then_some(offset + read.len() + stuffed_bytes),
                has_surplus: !is_padding(unread),
            };
        }
        ending.has_surplus |= !is_in_order || !pieces.all(|(_, piece)| is_padding(&piece));
        Ok(ending)
    }
}

fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| matches!(byte, 0 | 0xff))
}

/// The data between restart markers, which count from 0 to 7 and round again, without the zero after each `0xff`.
/// Each piece comes with its offset. They stop at a marker that is out of order, and then the flag is false.
fn restart_pieces(whole: &[u8]) -> (Vec<(usize, Vec<u8>)>, bool) {
    let mut data = whole;
    let mut offset = 0;
    let mut pieces = Vec::new();
    let mut piece = Vec::new();
    while let Some(at) = memchr::memchr(0xff, data) {
        piece.extend_from_slice(&data[..at]);
        data = &data[at + 1..];
        match data.first() {
            None | Some(0xff) => continue,
            Some(0) => piece.push(0xff),
            Some(&marker) if usize::from(marker & 7) == pieces.len() % 8 => {
                pieces.push((offset, std::mem::take(&mut piece)));
                offset = whole.len() - data.len() + 1;
            }
            Some(_) => {
                pieces.push((offset, piece));
                return (pieces, false);
            }
        }
        data = &data[1..];
    }
    piece.extend_from_slice(data);
    pieces.push((offset, piece));
    (pieces, true)
}
