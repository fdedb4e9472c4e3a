// Lines and dots. An instance is one tile of one mark, with the four segments that can reach it.
// Coverage comes from the distance to the nearest, so joints are not blended twice.

struct Tile {
    @location(0) rect: vec4<f32>,
    @location(1) first: vec4<f32>,
    @location(2) second: vec4<f32>,
    @location(3) third: vec4<f32>,
    @location(4) fourth: vec4<f32>,
    // Premultiplied.
    @location(5) color: vec4<f32>,
    @location(6) radius_px: f32,
}

// These are the same at every corner. They are not declared flat, for the sake of `src/render/byte_order.rs`.
struct Fragment {
    @builtin(position) position: vec4<f32>,
    @location(0) first: vec4<f32>,
    @location(1) second: vec4<f32>,
    @location(2) third: vec4<f32>,
    @location(3) fourth: vec4<f32>,
    @location(4) color: vec4<f32>,
    @location(5) radius_px: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, tile: Tile) -> Fragment {
    let color = reordered(tile.color);
    return Fragment(corner(tile.rect, index), tile.first, tile.second, tile.third, tile.fourth, color, tile.radius_px);
}

fn distance_squared(pixel: vec2<f32>, segment: vec4<f32>) -> f32 {
    let along = segment.zw - segment.xy;
    let offset = pixel - segment.xy;
    let across = offset - along * saturate(dot(offset, along) / max(dot(along, along), 1e-12));
    return dot(across, across);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4<f32> {
    let pixel = frame_pixel(in.position);
    let nearest = min(
        min(distance_squared(pixel, in.first), distance_squared(pixel, in.second)),
        min(distance_squared(pixel, in.third), distance_squared(pixel, in.fourth)),
    );
    return in.color * saturate(in.radius_px + 0.5 - sqrt(nearest));
}
