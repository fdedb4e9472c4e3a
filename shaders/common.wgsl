// Put before each of the other shaders.
//
// Every result must be a continuous function of the pixel's position. Drivers round differently,
// and a hard edge would turn a rounding error into a whole pixel of another colour.

// The frame and the photo are called BGRA, though their bytes are RGBA. `src/render/byte_order.rs` says why.
override IS_BGRA = false;

// The part of the frame that this pass draws: its origin and its size, in pixels.
@group(0) @binding(0) var<uniform> viewport: vec4<f32>;

// A colour as the frame takes it, or the true colour of a sample of the photo.
fn reordered(color: vec4<f32>) -> vec4<f32> {
    return select(color, color.bgra, IS_BGRA);
}

fn corner_pixel(rect: vec4<f32>, index: u32) -> vec2<f32> {
    return select(rect.xy, rect.zw, vec2((index & 1u) != 0u, (index & 2u) != 0u));
}

// One corner of a triangle strip over `rect` (left, top, right, bottom). Its edges are whole pixels,
// so every rasteriser covers the same ones.
fn corner(rect: vec4<f32>, index: u32) -> vec4<f32> {
    let unit = (corner_pixel(rect, index) - viewport.xy) / viewport.zw;
    return vec4(unit.x * 2.0 - 1.0, 1.0 - unit.y * 2.0, 0.0, 1.0);
}

// The centre of the pixel being shaded, in the whole frame.
fn frame_pixel(position: vec4<f32>) -> vec2<f32> {
    return floor(position.xy) + 0.5 + viewport.xy;
}
