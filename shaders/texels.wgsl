// The core from the camera that took its photo, where each pixel shows one texel. Nearly every run compiles this, so it
// holds nothing else.

// Opaque, with its sRGB levels as they are. It has no mipmaps.
@group(1) @binding(1) var photo: texture_2d<f32>;
// It is asked only for the centres of texels, where every driver gives the same. It is quicker than a load.
@group(1) @binding(3) var nearest: sampler;

// Within a thirtieth of a level of the sRGB curve, and far quicker than `pow`.
fn linear_from_srgb(x: vec3<f32>) -> vec3<f32> {
    let curve = 0.000958785 + x * (0.03169832 + x * (0.5269194 + x * (0.6463372 + x * (-0.2836269 + x * 0.07785623))));
    return select(curve, x / 12.92, x <= vec3(0.04045));
}

// The photo's texel that has this centre, or the nearest one.
fn photo_texel(centre: vec2<f32>) -> vec3<f32> {
    let at = clamp(centre, vec2(0.5), core.texel_count - 0.5) * core.share_per_texel;
    return linear_from_srgb(reordered(textureSampleLevel(photo, nearest, at, 0.0)).rgb);
}

// What `box_filter` gives for a box one texel wide.
fn bilinear_photo(at: vec2<f32>) -> vec4<f32> {
    let first = floor(at - 0.5) + 0.5;
    let share = at - first;
    let upper = mix(photo_texel(first), photo_texel(first + vec2(1.0, 0.0)), share.x);
    let lower = mix(photo_texel(first + vec2(0.0, 1.0)), photo_texel(first + 1.0), share.x);
    return vec4(mix(upper, lower, share.y), 1.0);
}

struct Texel {
    @builtin(position) position: vec4<f32>,
    // The place in the photo, down and then across.
    @location(0) at_yx: vec2<f32>,
}

// Where a pixel shows exactly one texel, the mapping is linear between corners, so it is solved only at those of `inner`.
// Rounding dust is taken off, or the corners would not make an exact rectangle in the photo.
@vertex
fn texel_vertex(@builtin(vertex_index) index: u32, @location(0) rect: vec4<f32>, @location(1) inner: vec4<f32>) -> Texel {
    let pixel = corner_pixel(inner, index);
    let texel = round(8.0 * in_texels(projected(side_hit(pixel).point))) / 8.0 + corner_pixel(rect, index) - pixel;
    return Texel(corner(rect, index), (texel * core.share_per_texel).yx);
}

// What `solid_fragment` gives where a pixel is wholly textured, and its footprint is exactly one texel.
// Its form is the one that lavapipe turns into a copy; see `src/render/byte_order.rs`.
@fragment
fn texel_fragment(@location(0) at_yx: vec2<f32>) -> @location(0) vec4<f32> {
    return textureSample(photo, nearest, at_yx.yx);
}

// The rim is given its pixel as the texels are given their place. Lavapipe compiles a step of its own for each set of
// inputs, which it never caches, and this way one serves both.
struct Rim {
    @builtin(position) position: vec4<f32>,
    @location(0) pixel: vec2<f32>,
}

@vertex
fn rim_vertex(@builtin(vertex_index) index: u32, @location(0) rect: vec4<f32>) -> Rim {
    return Rim(corner(rect, index), corner_pixel(rect, index));
}

// What `solid_fragment` gives at the edge of those pixels, over a backdrop that is black or clear as the bare surface is
// opaque or clear. It replaces any texels that were copied there.
@fragment
fn rim_fragment(@location(0) pixel: vec2<f32>) -> @location(0) vec4<f32> {
    let covered = tube(floor(pixel) + 0.5);
    let point = covered.spot.point;
    let turn = turn_of(covered.spot);
    let texel = in_texels(projected(point));
    let textured = on_arc(angle_of(point.xy), turn) * in_projector_view(point, turn) * on_image(texel, vec2(1.0));
    let color = encoded(mix(core.bare, bilinear_photo(texel), textured) * covered.side);
    return vec4(color.rgb, max(color.a, core.bare.a));
}
