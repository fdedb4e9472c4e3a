// The cylinder, solved exactly along each pixel's ray. Put before `solid.wgsl` and `texels.wgsl`.
// Lengths are in core radii, from the core's centre. The arc's middle is on +X.

// The camera is upright and level with the core's middle, so no cap shows and a ray's heading does not
// depend on its row.
override IS_LEVEL = false;

struct Core {
    // Linear and premultiplied: the surface where there is no texture.
    bare: vec4<f32>,
    // One pixel to the right, in units of one pixel down.
    right: vec3<f32>,
    // Rays start in the plane through the core's centre, which keeps f32 exact at any distance.
    radii_per_px: f32,
    down: vec3<f32>,
    // Zero in an orthographic view.
    slope_per_px: f32,
    // The ray through the core's centre.
    forward: vec3<f32>,
    half_length: f32,
    // The camera that took the texture sees p at (p · across, p · down) / (1 + p · depth).
    projector_across: vec3<f32>,
    // The cosine of half the arc that it sees.
    projector_nearness: f32,
    projector_down: vec3<f32>,
    // 1 for a texture taken by that camera, and 0 for one that is linear in the angle.
    is_projected: f32,
    projector_depth: vec3<f32>,
    half_arc: f32,
    // The pixel of the core's centre.
    centre_px: vec2<f32>,
    // In a flat frame: radians per pixel across, and radii per pixel along.
    flat_per_px: vec2<f32>,
    // From the surface to texels, and how many of those the image fills.
    texel_scale: vec2<f32>,
    texel_offset: vec2<f32>,
    texel_count: vec2<f32>,
    // The middle of the arc that the projector sees.
    projector_facing: vec2<f32>,
    // One over the size of the whole texture, which the image need not fill.
    share_per_texel: vec2<f32>,
    // How much darker than lit surface the unlit is.
    shading: f32,
    padding: f32,
}

@group(1) @binding(0) var<uniform> core: Core;

const PI = 3.14159265;

struct Ray {
    origin: vec3<f32>,
    direction: vec3<f32>,
}

fn ray_through(pixel: vec2<f32>) -> Ray {
    let offset = pixel - core.centre_px;
    var sideways = core.right * offset.x + core.down * offset.y;
    if IS_LEVEL {
        // The same, written so that the compiler can share the work of rays in one column.
        sideways = vec3(core.right.xy * offset.x, -offset.y);
    }
    return Ray(sideways * core.radii_per_px, core.forward + sideways * core.slope_per_px);
}

struct Hit {
    point: vec3<f32>,
    // Signed distance of the ray from the axis.
    miss: f32,
}

// Where a ray enters the endless cylinder. A ray that passes by gives the outline beside it.
fn side_hit(pixel: vec2<f32>) -> Hit {
    let ray = ray_through(pixel);
    let speed = max(length(ray.direction.xy), 1e-6);
    let heading = ray.direction.xy / speed;
    let miss = heading.x * ray.origin.y - heading.y * ray.origin.x;
    let across = clamp(miss, -1.0, 1.0);
    let before = sqrt(max(1.0 - across * across, 0.0));
    let z = ray.origin.z - ray.direction.z * (dot(ray.origin.xy, heading) + before) / speed;
    return Hit(vec3(vec2(-heading.y, heading.x) * across - heading * before, z), miss);
}

// The share of a pixel in which |value| < limit, given how much the value changes across it.
fn within(value: f32, change: vec2<f32>, limit: f32) -> f32 {
    let rate = max(length(change), 1e-9);
    return saturate((limit - value) / rate + 0.5) - saturate((-limit - value) / rate + 0.5);
}

// The built-in may be thousands of ulps off. This is within 4e-7 rad (Cephes' coefficients).
fn angle_of(point: vec2<f32>) -> f32 {
    let size = abs(point);
    let ratio = min(size.x, size.y) / max(max(size.x, size.y), 1e-20);
    let is_reduced = ratio > 0.41421356;
    let x = select(ratio, (ratio - 1.0) / (ratio + 1.0), is_reduced);
    let s = x * x;
    var angle = x + x * s * (-0.333329491539 + s * (0.199777106478 + s * (-0.138776856032 + s * 0.0805374449538)));
    angle += select(0.0, PI / 4.0, is_reduced);
    angle = select(angle, PI / 2.0 - angle, size.y > size.x);
    angle = select(angle, PI - angle, point.x < 0.0);
    return select(angle, -angle, point.y < 0.0);
}

// Where the projector sees a surface point, before scaling to texels.
fn projected(point: vec3<f32>) -> vec2<f32> {
    return vec2(dot(core.projector_across, point), dot(core.projector_down, point)) / (1.0 + dot(core.projector_depth, point));
}

fn in_texels(surface: vec2<f32>) -> vec2<f32> {
    return surface * core.texel_scale + core.texel_offset;
}

// One pixel's piece of the core's side: under the pixel's centre, and under the middle of each of its edges.
struct Spot {
    point: vec3<f32>,
    left: vec3<f32>,
    right: vec3<f32>,
    top: vec3<f32>,
    bottom: vec3<f32>,
}

// How far round the core a spot reaches, across the pixel and down it.
fn turn_of(spot: Spot) -> vec2<f32> {
    return vec2(distance(spot.left.xy, spot.right.xy), distance(spot.top.xy, spot.bottom.xy));
}

// The share of a spot that is on the arc.
fn on_arc(angle: f32, turn: vec2<f32>) -> f32 {
    return select(within(angle, turn, core.half_arc), 1.0, core.half_arc > PI - 1e-5);
}

// The share of a spot that the projector saw. The rest has no texture, though the recorded arc may include it.
fn in_projector_view(point: vec3<f32>, turn: vec2<f32>) -> f32 {
    let facing = dot(core.projector_facing, point.xy) - core.projector_nearness;
    return saturate(facing / max(length(turn), 1e-9) + 1.5);
}

// The share of a footprint that is on the image. The edge texels reach a little past it, to cover a capture cropped
// a pixel too tight.
fn on_image(texel: vec2<f32>, footprint: vec2<f32>) -> f32 {
    let half_size = core.texel_count / 2.0;
    let inside = saturate(2.0 - (abs(texel - half_size) - half_size) / max(footprint, vec2(1.0)));
    return inside.x * inside.y;
}

// The core in one pixel.
struct Solid {
    // The share that its side covers, and that its nearer cap does.
    side: f32,
    cap: f32,
    cap_z: f32,
    spot: Spot,
}

const STEP_X = vec2(0.5, 0.0);
const STEP_Y = vec2(0.0, 0.5);

// The core with its caps left off.
fn tube(pixel: vec2<f32>) -> Solid {
    let hit = side_hit(pixel);
    let left = side_hit(pixel - STEP_X);
    let right = side_hit(pixel + STEP_X);
    let top = side_hit(pixel - STEP_Y);
    let bottom = side_hit(pixel + STEP_Y);
    let side = within(hit.miss, vec2(right.miss - left.miss, bottom.miss - top.miss), 1.0)
        * within(hit.point.z, vec2(right.point.z - left.point.z, bottom.point.z - top.point.z), core.half_length);
    return Solid(side, 0.0, 0.0, Spot(hit.point, left.point, right.point, top.point, bottom.point));
}

// A linear colour as the frame holds it, in sRGB.
fn encoded(premultiplied: vec4<f32>) -> vec4<f32> {
    let color = saturate(premultiplied.rgb / max(premultiplied.a, 1e-6));
    let curve = 1.055 * pow(max(color, vec3(1e-6)), vec3(1.0 / 2.4)) - 0.055;
    return reordered(vec4(select(curve, color * 12.92, color <= vec3(0.0031308)), 1.0) * premultiplied.a);
}
