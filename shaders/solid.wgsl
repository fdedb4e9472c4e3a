// The core from any camera, with its texture filtered, and the discs that stand out of it.

// The editor's lamp shades the surface.
override IS_LIT = false;

// Linear and premultiplied, in 16 bits.
@group(1) @binding(2) var rock: texture_2d<u32>;

// The widest footprint that is summed, in texels. Only the last pixel before the outline is wider.
const WIDEST = 24.0;

// Where a ray meets the plane `dot(plane.xyz, p) = plane.w`.
fn plane_hit(pixel: vec2<f32>, plane: vec4<f32>) -> vec3<f32> {
    let ray = ray_through(pixel);
    let rate = dot(plane.xyz, ray.direction);
    let safe_rate = select(-1.0, 1.0, rate >= 0.0) * max(abs(rate), 1e-6);
    return ray.origin + ray.direction * ((plane.w - dot(plane.xyz, ray.origin)) / safe_rate);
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

fn surface_color(spot: Spot) -> vec4<f32> {
    let angle = angle_of(spot.point.xy);
    let turn = turn_of(spot);
    // Uniforms alone may choose no branch in this file. Lavapipe would compile the shader anew for each draw, and never free it.
    let is_projected = core.is_projected > 0.0;
    var textured = on_arc(angle, turn) * select(1.0, in_projector_view(spot.point, turn), is_projected);
    let at = select(vec2(angle, spot.point.z), projected(spot.point), is_projected);
    let across = select(vec2(turn.x, spot.right.z - spot.left.z), projected(spot.right) - projected(spot.left), is_projected);
    let along = select(vec2(turn.y, spot.bottom.z - spot.top.z), projected(spot.bottom) - projected(spot.top), is_projected);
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

fn solid(pixel: vec2<f32>) -> Solid {
    let open = tube(pixel);
    let half_length = core.half_length;
    let eye = -core.forward * (core.radii_per_px / max(core.slope_per_px, 1e-12));
    let cap_z = select(-half_length, half_length, eye.z > 0.0);
    var cap = 0.0;
    if !IS_LEVEL {
        cap = select(0.0, plane_coverage(pixel, vec4(0.0, 0.0, 1.0, cap_z), 1.0, 2.0 * half_length), abs(eye.z) > half_length);
    }
    let side_seen = select(0.0, min(open.side, 1.0 - cap), length(eye.xy) > 1.0);
    return Solid(side_seen, cap, cap_z, open.spot);
}

@vertex
fn core_vertex(@builtin(vertex_index) index: u32, @location(0) rect: vec4<f32>) -> @builtin(position) vec4<f32> {
    return corner(rect, index);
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
