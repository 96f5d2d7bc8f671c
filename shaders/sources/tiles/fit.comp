#version 450
// For each request: its caster's box in tile space, its shadow's reach, and the part of that in view.
#include "antumbra_types.glsl"
#include "sources/tiles/tiling.glsl"
#include "view/fit.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(6, Caster casters[]);
READS(7, Term terms[]);
READS(8, mat3x4 joints[]);
READS(9, vec4 host_joints[]);
READS(10, float weights[]);

#include "scene/bounds.glsl"

// A shadow never ends within its own caster.
float reach_of(Request request, vec3 sides) {
    if (request.kind == KIND_SELF) {
        return sides.z;
    }
    float stated = casters[request.caster].reach;
    float size = max(sides.x, max(sides.y, sides.z));
    return max(stated >= 0.0 ? stated : max(tiling.default_reach, 12.0 * size), sides.z);
}

// The widest penumbra of a shadow that ends at a z.
float fringe_at(Fit fit, float end) {
    return antumbra_penumbra(volume.softness, clamp(fit.high.z - end, 0.0, fit.reach));
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count) {
        return;
    }
    Request request = requests[index];
    mat3x4 rows = placements[request.caster];
    LightSpace space = LightSpace(tile_from_world(request, rows, sun_axes), origin_of(rows));
    CasterBox box = boxes[request.caster];
    if (request.kind == KIND_SELF) {
        Bounds bounds;
        measure(casters[request.caster], tiling.host_joints, turned(rows, transpose(space.rotation)), bounds);
        box = CasterBox(bounds.low, bounds.stretch, bounds.high, box.flags);
    }
    Fit fit = begin_fit(box, space);
    fit.reach = reach_of(request, box.high - box.low);
    bool is_soft = volume.softness.x != 0.0 && request.kind != KIND_SELF;
    // A narrower column leaves the receivers' bounds sooner, which narrows it again.
    for (int i = 0; i < 4 && is_soft; i++) {
        fit.fringe = fringe_at(fit, i == 0 ? -ENDLESS : within_bounds(fit, space).x);
    }
    clip_shadow(fit, space, within_bounds(fit, space));
    if (is_soft) {
        fit.fringe = fringe_at(fit, fit.far_plane);
        fit.seen = clamp(fit.seen + vec4(-1.0, -1.0, 1.0, 1.0) * fit.fringe, fit.low.xyxy, fit.high.xyxy);
    }
    fits[index] = fit;
}
