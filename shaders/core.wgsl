// The cylinder, solved exactly along each pixel's ray, and the discs that stand out of it.
// Lengths are in core radii, from the core's centre. The arc's middle is on +X.

// The camera is upright and level with the core's middle, so no cap shows and a ray's heading does not
// depend on its row.
override IS_LEVEL = false;
// The editor's lamp shades the surface.
override IS_LIT = false;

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
// Opaque, with its sRGB levels as they are. It has no mipmaps.
@group(1) @binding(1) var photo: texture_2d<f32>;
// Linear and premultiplied, in 16 bits.
@group(1) @binding(2) var rock: texture_2d<u32>;
// It is asked only for the centres of texels, where every driver gives the same. It is quicker than a load.
@group(1) @binding(3) var nearest: sampler;

const PI = 3.14159265;
// The widest footprint that is summed, in texels. Only the last pixel before the outline is wider.
const WIDEST = 24.0;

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

// Where a ray meets the plane `dot(plane.xyz, p) = plane.w`.
fn plane_hit(pixel: vec2<f32>, plane: vec4<f32>) -> vec3<f32> {
    let ray = ray_through(pixel);
    let rate = dot(plane.xyz, ray.direction);
    let safe_rate = select(-1.0, 1.0, rate >= 0.0) * max(abs(rate), 1e-6);
    return ray.origin + ray.direction * ((plane.w - dot(plane.xyz, ray.origin)) / safe_rate);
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

// The built-in sine may be 2^-11 off. This takes a series at a quarter of the angle, doubled twice.
fn direction_of(angle: f32) -> vec2<f32> {
    let x = angle / 4.0;
    let s = x * x;
    let quarter = vec2(
        1.0 - s / 2.0 * (1.0 - s / 12.0 * (1.0 - s / 30.0 * (1.0 - s / 56.0))),
        x * (1.0 - s / 6.0 * (1.0 - s / 20.0 * (1.0 - s / 42.0 * (1.0 - s / 72.0)))),
    );
    let twice = vec2(quarter.x * quarter.x - quarter.y * quarter.y, 2.0 * quarter.x * quarter.y);
    return vec2(twice.x * twice.x - twice.y * twice.y, 2.0 * twice.x * twice.y);
}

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

// The mean of the texels under a box, each weighted by its overlap. A box one texel wide is
// bilinear filtering, and gives a texel back unchanged when centred on it.
fn box_filter(centre: vec2<f32>, footprint: vec2<f32>) -> vec4<f32> {
    let size = clamp(footprint, vec2(1.0), vec2(WIDEST));
    let low = centre - size / 2.0;
    let high = centre + size / 2.0;
    let last = vec2<i32>(core.texel_count) - 1;
    var sum = vec4(0.0);
    for (var y = floor(low.y); y < high.y; y += 1.0) {
        let height = min(y + 1.0, high.y) - max(y, low.y);
        for (var x = floor(low.x); x < high.x; x += 1.0) {
            let texel = vec4<f32>(textureLoad(rock, clamp(vec2<i32>(vec2(x, y)), vec2(0), last), 0)) / 65535.0;
            sum += texel * (height * (min(x + 1.0, high.x) - max(x, low.x)));
        }
    }
    return sum / (size.x * size.y);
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

fn surface_color(spot: Spot) -> vec4<f32> {
    let angle = angle_of(spot.point.xy);
    let turn = turn_of(spot);
    var textured = on_arc(angle, turn);
    var at = vec2(angle, spot.point.z);
    var across = vec2(turn.x, spot.right.z - spot.left.z);
    var along = vec2(turn.y, spot.bottom.z - spot.top.z);
    if core.is_projected > 0.0 {
        at = projected(spot.point);
        across = projected(spot.right) - projected(spot.left);
        along = projected(spot.bottom) - projected(spot.top);
        textured *= in_projector_view(spot.point, turn);
    }
    let texel = in_texels(at);
    let footprint = sqrt(across * across + along * along) * abs(core.texel_scale);
    textured *= on_image(texel, footprint);
    let sample = box_filter(clamp(texel, vec2(0.0), core.texel_count), footprint);
    // A half-transparent edge keeps its full colour. Only the clear part gives way to bare surface.
    return mix(core.bare, vec4(sample.rgb / max(sample.a, 1e-4), 1.0), textured * saturate(sample.a * 4.0));
}

// A lamp above the viewer's left shoulder.
fn lit(color: vec4<f32>, normal: vec3<f32>) -> vec4<f32> {
    if !IS_LIT {
        return color;
    }
    let lamp = normalize(-normalize(core.forward) - 0.45 * core.right - 0.5 * core.down);
    return vec4(color.rgb * (1.0 - core.shading * (1.0 - max(dot(normal, lamp), 0.0))), color.a);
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

// The share of a pixel in which a plane is within `radius` of the axis and `half_length` of the centre.
fn plane_coverage(pixel: vec2<f32>, plane: vec4<f32>, radius: f32, half_length: f32) -> f32 {
    let point = plane_hit(pixel, plane);
    let across = plane_hit(pixel + STEP_X, plane) - plane_hit(pixel - STEP_X, plane);
    let along = plane_hit(pixel + STEP_Y, plane) - plane_hit(pixel - STEP_Y, plane);
    let outward = point.xy / max(length(point.xy), 1e-9);
    let radial = vec2(dot(across.xy, outward), dot(along.xy, outward));
    let area = abs(across.x * along.y - across.y * along.x);
    // A disc seen edge-on, or smaller than a pixel, covers no more than its own share.
    let thickness = 2.0 * radius / max(sqrt(dot(across.xy, across.xy) + dot(along.xy, along.xy)), 1e-9);
    let share = saturate(min(PI * radius * radius / max(area, 1e-12), thickness * thickness));
    return share * within(length(point.xy), radial, radius) * within(point.z, vec2(across.z, along.z), half_length);
}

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

fn solid(pixel: vec2<f32>) -> Solid {
    let open = tube(pixel);
    let half_length = core.half_length;
    let eye = -core.forward * (core.radii_per_px / max(core.slope_per_px, 1e-12));
    let cap_z = select(-half_length, half_length, eye.z > 0.0);
    var cap = 0.0;
    if !IS_LEVEL && abs(eye.z) > half_length {
        cap = plane_coverage(pixel, vec4(0.0, 0.0, 1.0, cap_z), 1.0, 2.0 * half_length);
    }
    let side_seen = select(0.0, min(open.side, 1.0 - cap), length(eye.xy) > 1.0);
    return Solid(side_seen, cap, cap_z, open.spot);
}

// A linear colour as the frame holds it, in sRGB.
fn encoded(premultiplied: vec4<f32>) -> vec4<f32> {
    let color = saturate(premultiplied.rgb / max(premultiplied.a, 1e-6));
    let curve = 1.055 * pow(max(color, vec3(1e-6)), vec3(1.0 / 2.4)) - 0.055;
    return reordered(vec4(select(curve, color * 12.92, color <= vec3(0.0031308)), 1.0) * premultiplied.a);
}

@vertex
fn core_vertex(@builtin(vertex_index) index: u32, @location(0) rect: vec4<f32>) -> @builtin(position) vec4<f32> {
    return corner(rect, index);
}

struct Texel {
    @builtin(position) position: vec4<f32>,
    // The place in the photo, down and then across.
    @location(0) at_yx: vec2<f32>,
}

// Where a pixel shows exactly one texel, the mapping is linear between corners, so it is solved only at those.
@vertex
fn texel_vertex(@builtin(vertex_index) index: u32, @location(0) rect: vec4<f32>) -> Texel {
    let texel = in_texels(projected(side_hit(corner_pixel(rect, index)).point));
    return Texel(corner(rect, index), (texel * core.share_per_texel).yx);
}

// What `solid_fragment` gives where a pixel is wholly textured, and its footprint is exactly one texel.
// Its form is the one that lavapipe turns into a copy; see `src/render/byte_order.rs`.
@fragment
fn texel_fragment(@location(0) at_yx: vec2<f32>) -> @location(0) vec4<f32> {
    return textureSample(photo, nearest, at_yx.yx);
}

// What `solid_fragment` gives at the edge of those pixels. It is apart from that because a driver takes time to
// compile even the calls that it then drops, and this one is compiled at every start.
@fragment
fn rim_fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let covered = tube(frame_pixel(position));
    let point = covered.spot.point;
    let turn = turn_of(covered.spot);
    let texel = in_texels(projected(point));
    let textured = on_arc(angle_of(point.xy), turn) * in_projector_view(point, turn) * on_image(texel, vec2(1.0));
    return encoded(mix(core.bare, bilinear_photo(texel), textured) * covered.side);
}

@fragment
fn solid_fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = frame_pixel(position);
    let covered = solid(pixel);
    var color = lit(core.bare, vec3(0.0, 0.0, sign(covered.cap_z))) * covered.cap;
    if covered.side > 0.0 {
        color += lit(surface_color(covered.spot), vec3(covered.spot.point.xy, 0.0)) * covered.side;
    }
    return encoded(color);
}

fn flat_point(pixel: vec2<f32>) -> vec3<f32> {
    let at = (pixel - core.centre_px) * core.flat_per_px;
    return vec3(direction_of(at.x), -at.y);
}

@fragment
fn flat_fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = frame_pixel(position);
    let point = flat_point(pixel);
    let rise = vec3(0.0, 0.0, core.flat_per_px.y / 2.0);
    let color = surface_color(Spot(point, flat_point(pixel - STEP_X), flat_point(pixel + STEP_X), point + rise, point - rise));
    return encoded(color * within(point.z, vec2(core.flat_per_px.y, 0.0), core.half_length));
}

struct Disc {
    @builtin(position) position: vec4<f32>,
    @location(0) @interpolate(flat, either) plane: vec4<f32>,
    // Premultiplied sRGB.
    @location(1) @interpolate(flat, either) color: vec4<f32>,
    @location(2) @interpolate(flat, either) radius: f32,
}

@vertex
fn disc_vertex(
    @builtin(vertex_index) index: u32,
    @location(0) rect: vec4<f32>,
    @location(1) plane: vec4<f32>,
    @location(2) color: vec4<f32>,
    @location(3) radius: f32,
) -> Disc {
    return Disc(corner(rect, index), plane, color, radius);
}

@fragment
fn disc_fragment(disc: Disc) -> @location(0) vec4<f32> {
    let pixel = frame_pixel(disc.position);
    let covered = solid(pixel);
    // The disc is in front of the core's side where the plane lies between that side and the eye.
    let away = disc.plane.xyz * sign(dot(disc.plane.xyz, ray_through(pixel).direction));
    let spot = covered.spot;
    let beyond = dot(away, spot.point - disc.plane.xyz * disc.plane.w);
    let change = vec2(dot(away, spot.right - spot.left), dot(away, spot.bottom - spot.top));
    let in_front = saturate(beyond / max(length(change), 1e-9) + 0.5);
    let hidden = covered.cap + covered.side * (1.0 - in_front);
    return disc.color * (plane_coverage(pixel, disc.plane, disc.radius, core.half_length) * saturate(1.0 - hidden));
}
