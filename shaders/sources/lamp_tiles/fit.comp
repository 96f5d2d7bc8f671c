#version 450
// For each request: its tile's sight, its caster's box in that, and the part of the shadow that is in view.
#include "sources/lamp_tiles/tiling.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 0, std140) uniform VolumeBlock { Volume volume; };
layout(binding = 1, std140) uniform DetailBlock { Detail detail; };
READS_REQUESTS(2);
READS(3, AntumbraLamp lamps[]);
READS(4, AntumbraSubject subjects[]);
READS(5, Caster casters[]);
READS(6, Term terms[]);
READS(7, mat3x4 joints[]);
READS(8, vec4 host_joints[]);
READS(9, float weights[]);
WRITES(10, Fit fits[]);
WRITES(11, AntumbraLampTile tiles[]);

#include "view/lamps/seen.glsl"

// A tile reaches past its face for the filter's sake, and never further than this.
const float WIDEST = 3.0;

float half_side;

void project(inout vec3 low, inout vec3 high) {
    Region region = within(project_box(half_side, low, high), WIDEST * WHOLE_FACE);
    if (is_empty(region)) region = NO_REGION;
    low = region.low;
    high = region.high;
}

#define PROJECT_BOX project
#include "scene/bounds.glsl"

// Upright, so that a standing character fills its rectangle.
AntumbraSight aimed_at(vec3 centre) {
    vec3 z = -normalize(centre);
    vec3 x = cross(z, tiling.up);
    if (dot(x, x) < 1e-6) {
        x = cross(z, abs(z.x) < 0.7 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 0.0, 1.0));
    }
    return antumbra_sight(normalize(x), z, 0.0);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count) {
        return;
    }
    Request request = requests[index];
    AntumbraLamp lamp = lamps[request.light];
    AntumbraSubject subject = subjects[request.caster];
    Box box = box_from(lamp.position, subject);
    bool aimed = request.kind == KIND_AIMED;
    AntumbraSight sight = aimed ? aimed_at(box.centre) : antumbra_face_sight(lamp, request.kind - KIND_FACE);
    tiles[index].axis_x = sight.x;
    tiles[index].axis_z = sight.z;
    tiles[index].lamp = request.light;
    tiles[index].holds_lamp = uint(holds(box, lamp));

    half_side = lamp.half_side;
    Bounds bounds;
    measure(casters[request.caster], tiling.host_joints, turned(subject, lamp, sight), bounds);
    bool is_soft = lamp.softness.x != 0.0;
    Region own = within(Region(bounds.low, bounds.high), aimed || is_soft ? WIDEST * WHOLE_FACE : WHOLE_FACE);
    float fringe = 0.0;
    Region seen = is_empty(own) ? NO_REGION : see_behind(lamp, sight, rect_of(own), own.high.z, fringe);
    seen = aimed ? seen : within(seen, WHOLE_FACE);
    vec4 needed = clamp(rect_of(seen) + WHOLE_FACE * fringe, own.low.xyxy, own.high.xyxy);
    tiles[index].face = aimed ? ANTUMBRA_FACES : request.kind - KIND_FACE;
    tiles[index].fringe = fringe;

    float least_w = half_side != 0.0 ? half_side : 1.0 / bounds.high.z;
    Fit fit = Fit(bounds.low, subject.stretch / least_w, bounds.high, 0.0, vec3(0.0), VERDICT_OUT_OF_VIEW, needed, least_w, 0.0, 0.0, 0.0);
    if (!is_empty(seen) && longest_side_of(fit) > 1e-20) {
        fit.verdict = VERDICT_DRAWN;
        fit.nearest = narrowest_pixel(lamp, sight, seen, min(detail.near_hint, length(box.radius))) / lamp.priority;
    }
    fits[index] = fit;
}
