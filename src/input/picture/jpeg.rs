//! JPEG: its segments, and which decoder serves it.
//!
//! A JPEG has no checksum, and after lost bytes a decoder falls back into step and paints the rest of the picture
//! in the wrong place. A decoder's strict mode does not notice that either. What gives it away is the count: a whole
//! scan holds exactly the blocks that the frame's size calls for, and none is darker than black or far brighter
//! than white. [`scan`](super::scan) counts them, beside the decoder.

use std::{borrow::Cow, thread};

use image::{DynamicImage, GrayImage, ImageDecoder, ImageFormat, RgbImage};

use super::{
    Stored, TRUNCATED, cause, damaged,
    huffman::Damage,
    open, profile,
    scan::{Component, Counter, JpegFrame},
};
use crate::input::limits;

const BASELINE: u8 = 0xc0;
const EXTENDED: u8 = 0xc1;
const PROGRESSIVE: u8 = 0xc2;
const HUFFMAN_TABLES: u8 = 0xc4;
const START_OF_IMAGE: u8 = 0xd8;
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
const QUANTISATION_TABLES: u8 = 0xdb;
const RESTART_INTERVAL: u8 = 0xdd;
/// Encoders write about ten. Each costs a pass over the image, however short it is.
const MOST_SCANS: usize = 100;

struct JpegSegment<'a> {
    marker: u8,
    header: &'a [u8],
    /// The coded data after a scan's header.
    data: &'a [u8],
    /// Where that starts in the file.
    data_at: usize,
}

/// The first image in a file. Phones append others, such as a gain map.
struct Jpeg<'a> {
    frame: JpegFrame,
    segments: Vec<JpegSegment<'a>>,
    /// Where it stops, if that is not at an end marker.
    unmarked_end: Option<usize>,
}

pub fn decode(bytes: &[u8]) -> Result<Stored, String> {
    decode_whole(bytes).or_else(|cause| before_trailer(bytes).and_then(|image| decode_whole(image).ok()).ok_or(cause))
}

/// The file up to its last block, if something else follows that in place of the end marker, as a phone's trailer does.
fn before_trailer(bytes: &[u8]) -> Option<&[u8]> {
    let mut segments = Vec::new();
    let mut frame = None;
    // A trailer may hold anything, so it is no matter what stops the walk.
    let _ = walk(bytes, &mut frame, &mut segments);
    let frame = frame?;
    let mut counter = Counter::new(&frame);
    let mut scans = 0;
    for segment in &segments {
        if segment.marker != START_OF_SCAN {
            segment.count(&mut counter).ok()?;
            continue;
        }
        scans += 1;
        let ending = counter.follow(segment.header, segment.data).ok().filter(|_| scans <= MOST_SCANS)?;
        if counter.is_complete(false) {
            // Surplus data before an end marker is the scan's own, so the blocks have slipped.
            let has_end = bytes[segment.data_at + segment.data.len()..].starts_with(&[0xff, END_OF_IMAGE]);
            return bytes.get(..segment.data_at + ending.padded_at.filter(|_| !has_end)?);
        }
    }
    None
}

fn decode_whole(bytes: &[u8]) -> Result<Stored, String> {
    let jpeg = Jpeg::parse(bytes)?;
    let ended = match jpeg.unmarked_end {
        Some(end) => Cow::Owned([&bytes[..end], &[0xff, END_OF_IMAGE]].concat()),
        None => Cow::Borrowed(bytes),
    };
    thread::scope(|scope| {
        let counting = thread::Builder::new().spawn_scoped(scope, || jpeg.verify());
        // A decoder that panics has met something that no encoder writes.
        let stored = std::panic::catch_unwind(|| jpeg.decode(&ended));
        counting.ok().and_then(|counting| counting.join().ok()).unwrap_or_else(|| jpeg.verify())?;
        stored.unwrap_or_else(|_| Err(damaged("its data is corrupt")))
    })
}

/// Where the next marker's `0xff` is. Stuffed zeros, fill bytes and restarts are part of a scan.
fn next_marker(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(0xff, bytes).find(|at| !matches!(bytes.get(at + 1), None | Some(0 | 0xd0..=0xd7 | 0xff)))
}

/// Collects the first image's frame and segments, and says where it stops if that is not at an end marker.
fn walk<'a>(
    bytes: &'a [u8],
    frame: &mut Option<JpegFrame>,
    segments: &mut Vec<JpegSegment<'a>>,
) -> Result<Option<usize>, String> {
    let mut at = 2;
    loop {
        let Some(skipped) = next_marker(&bytes[at..]) else { break Ok(Some(bytes.len())) };
        at += skipped;
        let marker = bytes[at + 1];
        match marker {
            END_OF_IMAGE => break Ok(None),
            START_OF_IMAGE => break Ok(Some(at)),
            _ => at += 2,
        }
        let length = usize::from(u16::from_be_bytes(*bytes[at..].first_chunk().ok_or(TRUNCATED)?));
        let header = bytes[at..].get(2..length.max(2)).ok_or(TRUNCATED)?;
        at += 2 + header.len();
        match marker {
            BASELINE | EXTENDED | PROGRESSIVE if frame.is_none() => *frame = Some(parse_frame(marker, header)?),
            0xc3 | 0xc5..=0xc7 if frame.is_none() => return Err(unusual("a lossless or hierarchical")),
            0xc9..=0xcb | 0xcd..=0xcf if frame.is_none() => return Err(unusual("an arithmetic-coded")),
            BASELINE | EXTENDED | PROGRESSIVE => return Err(damaged("it has two frame headers")),
            HUFFMAN_TABLES | QUANTISATION_TABLES | RESTART_INTERVAL => {
                segments.push(JpegSegment { marker, header, data: &[], data_at: at })
            }
            START_OF_SCAN => {
                let data = &bytes[at..at + next_marker(&bytes[at..]).unwrap_or(bytes.len() - at)];
                segments.push(JpegSegment { marker, header, data, data_at: at });
                at += data.len();
            }
            _ => {}
        }
    }
}

impl JpegSegment<'_> {
    fn count(&self, counter: &mut Counter) -> Result<(), Damage> {
        match self.marker {
            HUFFMAN_TABLES => counter.define_tables(self.header),
            QUANTISATION_TABLES => counter.define_quantisers(self.header),
            RESTART_INTERVAL => counter.define_restarts(self.header),
            _ => counter.scan(self.header, self.data),
        }
    }
}

impl<'a> Jpeg<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self, String> {
        let mut segments = Vec::new();
        let mut frame = None;
        let unmarked_end = walk(bytes, &mut frame, &mut segments)?;
        let jpeg = Self { frame: frame.ok_or(TRUNCATED)?, segments, unmarked_end };
        if jpeg.scans() > MOST_SCANS {
            return Err(format!("has more scans than the limit of {MOST_SCANS}"));
        }
        Ok(jpeg)
    }

    fn scans(&self) -> usize {
        self.segments.iter().filter(|segment| segment.marker == START_OF_SCAN).count()
    }

    fn verify(&self) -> Result<(), String> {
        let mut counter = Counter::new(&self.frame);
        let counted = self.segments.iter().try_for_each(|segment| segment.count(&mut counter));
        let has_end = self.unmarked_end.is_none();
        match counted {
            Ok(()) if counter.is_complete(has_end) => Ok(()),
            _ if !has_end => Err(TRUNCATED.into()),
            Ok(()) => Err(damaged("some of its scans are missing")),
            Err(how) => Err(damaged(how)),
        }
    }

    /// Whether it is laid out as cameras and browsers do it. `image`'s fast decoder scrambles some other layouts.
    fn is_ordinary(&self) -> bool {
        let [luma, chroma @ ..] = &self.frame.components[..] else { return false };
        (self.frame.is_progressive || self.scans() == 1)
            && luma.across.max(luma.down) <= 2
            && chroma.iter().all(|component| component.across * component.down == 1)
    }

    fn decode(&self, bytes: &[u8]) -> Result<Stored, String> {
        let mut headers = open(bytes, ImageFormat::Jpeg)?;
        if self.is_ordinary() {
            return Stored::from_decoder(headers);
        }
        let samples = jpeg_decoder::Decoder::new(bytes).decode().map_err(|error| match error {
            jpeg_decoder::Error::Unsupported(_) => unusual("an unusually subsampled"),
            other => damaged(other),
        })?;
        let (width, height) = headers.dimensions();
        let pixels = match self.frame.components.len() {
            1 => GrayImage::from_raw(width, height, samples).map(DynamicImage::from),
            _ => RgbImage::from_raw(width, height, samples).map(DynamicImage::from),
        };
        Ok(Stored {
            pixels: pixels.ok_or(TRUNCATED)?,
            exif: headers.exif_metadata().map_err(cause)?,
            is_exif_ignored: false,
            profile: profile::embedded(&mut headers)?,
        })
    }
}

fn unusual(kind: &str) -> String {
    format!("is {kind} JPEG, which Boresight cannot read; save it as an ordinary sRGB JPEG or PNG")
}

fn parse_frame(marker: u8, header: &[u8]) -> Result<JpegFrame, String> {
    let corrupt = || damaged("its frame header is corrupt");
    let &[bits, h1, h0, w1, w0, count, ref components @ ..] = header else { return Err(corrupt()) };
    let width = u16::from_be_bytes([w1, w0]);
    let height = u16::from_be_bytes([h1, h0]);
    limits::check_image_size(width.into(), height.into())?;
    let component = |&[id, sampling, quantiser]: &[u8; 3]| Component {
        id,
        across: usize::from(sampling >> 4),
        down: usize::from(sampling & 15),
        quantiser: usize::from(quantiser & 3),
    };
    let components: Vec<Component> = components.as_chunks().0.iter().map(component).collect();
    let is_sound = |component: &Component| (1..=4).contains(&component.across) && (1..=4).contains(&component.down);
    match (bits, count) {
        _ if components.len() != usize::from(count) || !components.iter().all(is_sound) => Err(corrupt()),
        // Its colours depend on a printer's inks, so the marks' own cannot be had back.
        (_, 4) => Err(unusual("a CMYK")),
        (12, _) => Err(unusual("a 12-bit")),
        (8, 1 | 3) => Ok(JpegFrame {
            width: width.into(),
            height: height.into(),
            is_progressive: marker == PROGRESSIVE,
            components,
        }),
        _ => Err(corrupt()),
    }
}
