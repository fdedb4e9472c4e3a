//! A golden's seal, which says that this very file holds this very render. With it a golden that has not changed need not
//! be decoded.
//!
//! It is a PNG chunk with one hash of both the render and all that is before it in the file. Any other render, and any edit
//! or damage to the file, breaks it. So a seal can only confirm a match, and without one the pixels are compared.

use image::RgbaImage;
use twox_hash::XxHash3_64;

use crate::input::picture::png_chunks::checksum;

/// The case of each letter tells other programs that the chunk is optional and private, and not to be kept after an edit.
const NAME: &[u8; 4] = b"boSL";
const VERSION: u8 = 1;
/// The chunk that ends every PNG.
const END: &[u8; 12] = b"\0\0\0\0IEND\xae\x42\x60\x82";
/// The seal's length, name, version, hash and checksum, and then that last chunk.
const TAIL_BYTES: usize = 4 + 4 + 1 + 8 + 4 + END.len();

/// Seals the PNG file of a render.
pub fn add(file: &mut Vec<u8>, render: &RgbaImage) {
    if let Some(body) = file.strip_suffix(END) {
        let (length, tail) = (body.len(), tail(body, render));
        file.splice(length.., tail);
    }
}

/// Whether a file is just as it was when it was sealed, and was sealed with this render.
pub fn holds(file: &[u8], render: &RgbaImage) -> bool {
    let parts = file.split_last_chunk::<TAIL_BYTES>().filter(|(_, end)| end[4..].starts_with(NAME));
    parts.is_some_and(|(body, end)| *end == *tail(body, render))
}

/// What follows `body` in a sealed file.
fn tail(body: &[u8], render: &RgbaImage) -> Vec<u8> {
    let of_body = XxHash3_64::oneshot_with_seed(render.width().into(), body);
    let hash = XxHash3_64::oneshot_with_seed(of_body, render.as_raw());
    let data = [&[VERSION][..], &hash.to_be_bytes()].concat();
    [&(data.len() as u32).to_be_bytes()[..], NAME, &data, &checksum(NAME, &data).to_be_bytes(), END].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{files, input::picture};

    fn sealed() -> (Vec<u8>, RgbaImage) {
        let render = RgbaImage::from_fn(12, 8, |x, y| image::Rgba([(x * 20) as u8, (y * 30) as u8, 7, 255]));
        let mut file = files::encode_png(&render, png::Compression::Fast, &[]).unwrap();
        assert!(!holds(&file, &render));
        add(&mut file, &render);
        (file, render)
    }

    #[test]
    fn a_sealed_file_is_still_a_png_of_its_render() {
        let (file, render) = sealed();
        assert!(holds(&file, &render));
        assert_eq!(picture::decode(&file).unwrap(), render);
        let mut reader = png::Decoder::new(std::io::Cursor::new(&file)).read_info().unwrap();
        reader.finish().unwrap();
    }

    #[test]
    fn any_change_to_the_file_or_to_the_render_breaks_it() {
        let (file, render) = sealed();
        for at in 0..file.len() {
            let mut damaged = file.clone();
            damaged[at] ^= 1;
            assert!(!holds(&damaged, &render) && !holds(&file[..at], &render), "at byte {at}");
        }
        for at in 0..render.len() {
            let mut other = render.clone();
            other.as_mut()[at] ^= 1;
            assert!(!holds(&file, &other), "at level {at}");
        }
        assert!(!holds(&file, &RgbaImage::from_raw(8, 12, render.to_vec()).unwrap()));
    }
}
