//! The chunks that a PNG file is made of.

const SIGNATURE_BYTES: usize = 8;

/// One part of a PNG file.
pub struct Chunk<'a> {
    pub name: &'a [u8; 4],
    pub data: &'a [u8],
    checksum: u32,
}

impl Chunk<'_> {
    pub fn is_sound(&self) -> bool {
        checksum(self.name, self.data) == self.checksum
    }
}

/// What a sound chunk ends with.
pub fn checksum(name: &[u8; 4], data: &[u8]) -> u32 {
    let mut crc = libdeflater::Crc::new();
    crc.update(name);
    crc.update(data);
    crc.sum()
}

/// A file's chunks, for as long as they are whole.
pub fn chunks(file: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    let mut rest = file.get(SIGNATURE_BYTES..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (length, after) = rest.split_first_chunk()?;
        let (name, after) = after.split_first_chunk()?;
        let (data, after) = after.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        let (checksum, after) = after.split_first_chunk()?;
        rest = after;
        Some(Chunk { name, data, checksum: u32::from_be_bytes(*checksum) })
    })
}
