//! Reads the bits and the Huffman codes of a JPEG's scan.

/// What is wrong with a scan, in words that follow "is damaged:".
pub type Damage = &'static str;

pub const CORRUPT: Damage = "its compressed data is corrupt";
const LONGEST_CODE: usize = 16;
/// Nearly every code is this short, and is found with one look-up.
const SHORT_CODE: usize = 9;

/// One Huffman table.
pub struct Codes {
    /// The length and symbol that each run of [`SHORT_CODE`] bits opens with, or a length of zero.
    short: Vec<(u8, u8)>,
    /// For each length, its first code and its symbols.
    by_length: Vec<(usize, Vec<u8>)>,
}

impl Codes {
    /// Takes one table from the front of `bytes`: a count for each length, and then the symbols.
    pub fn take(bytes: &mut &[u8]) -> Option<Self> {
        let counts = bytes.split_off(..LONGEST_CODE)?;
        let mut codes = Self { short: vec![(0, 0); 1 << SHORT_CODE], by_length: Vec::new() };
        let mut first = 0;
        for (length, &count) in (1..).zip(counts) {
            let symbols = bytes.split_off(..usize::from(count))?;
            for (code, &symbol) in (first..).zip(symbols).filter(|_| length <= SHORT_CODE) {
                let spare = SHORT_CODE - length;
                codes.short.get_mut(code << spare..(code + 1) << spare)?.fill((length as u8, symbol));
            }
            codes.by_length.push((first, symbols.to_vec()));
            first = (first + symbols.len()) * 2;
        }
        Some(codes)
    }

    /// The symbol that a run of zeros repeats.
    pub fn symbol_of_zeros(&self) -> u8 {
        self.short[0].1
    }
}

/// Bytes with their stuffing removed, read from the top bit down. Past the end they read as zeros.
pub struct Bits<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0 }
    }

    /// The bytes that have been read from, and those that have not. There are none if it has read past the end.
    pub fn split(&self) -> Option<(&'a [u8], &'a [u8])> {
        self.bytes.split_at_checked(self.at.div_ceil(8))
    }

    /// Whether the rest of the byte that is being read is all ones, as an encoder leaves it after the last block.
    pub fn is_at_padding(&self) -> bool {
        let spare = self.at.next_multiple_of(8) - self.at;
        self.peek() >> (LONGEST_CODE - spare) == (1 << spare) - 1
    }

    /// The next 16 bits.
    #[inline]
    fn peek(&self) -> usize {
        let rest = self.bytes.get(self.at / 8..).unwrap_or_default();
        let word = rest.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|i| *rest.get(i).unwrap_or(&0)));
        (u32::from_be_bytes(word) << (self.at % 8) >> 16) as usize
    }

    #[inline]
    pub fn skip(&mut self, count: usize) {
        self.at += count;
    }

    /// A number of at most 16 bits.
    pub fn take(&mut self, count: usize) -> usize {
        let value = self.peek() >> (LONGEST_CODE - count);
        self.skip(count);
        value
    }

    /// The next symbol's two halves: a run of zero coefficients, and the size in bits of the value after them.
    #[inline]
    pub fn symbol(&mut self, codes: &Codes) -> Result<(usize, usize), Damage> {
        let ahead = self.peek();
        let long = |length: usize| {
            let (first, symbols) = &codes.by_length[length - 1];
            Some((length as u8, *symbols.get((ahead >> (LONGEST_CODE - length)).checked_sub(*first)?)?))
        };
        let (length, symbol) = match codes.short[ahead >> (LONGEST_CODE - SHORT_CODE)] {
            (0, _) => (SHORT_CODE + 1..=LONGEST_CODE).find_map(long).ok_or(CORRUPT)?,
            short => short,
        };
        self.skip(length.into());
        Ok((usize::from(symbol >> 4), usize::from(symbol & 15)))
    }
}
