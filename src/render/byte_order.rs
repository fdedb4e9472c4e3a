//! What the driver is told that the four bytes of a pixel are. In memory they are always red, green, blue and alpha.
//!
//! Lavapipe can copy whole rows from a texture to a frame, which is three times as quick as shading their pixels. It
//! does so only if all of these hold, and otherwise draws the same picture in the usual way:
//!
//! - The texture and the frame are both called BGRA.
//! - The texture is the first in its bind group, and the fragment shader is nothing but a plain `textureSample`.
//! - That shader puts the sample's place together from two numbers, and does not pass a vector straight on.
//! - A whole tile of 64 px is inside one rectangle, whose corners make an exact rectangle in the texture too.
//! - All else in that part of the frame is a rectangle with no flat inputs.

use wgpu::{AdapterInfo, TextureFormat};

use super::adapter;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Rgba,
    /// The shaders exchange red and blue as they read and write, so that the bytes stay in place.
    Bgra,
}

impl ByteOrder {
    /// Other drivers gain nothing from BGRA, and OpenGL ES may not have it.
    pub fn quickest_on(adapter: &AdapterInfo) -> Self {
        if adapter::is_lavapipe(adapter) { Self::Bgra } else { Self::Rgba }
    }

    pub fn format(self) -> TextureFormat {
        match self {
            Self::Rgba => TextureFormat::Rgba8Unorm,
            Self::Bgra => TextureFormat::Bgra8Unorm,
        }
    }
}
