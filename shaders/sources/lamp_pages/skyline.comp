#version 450
// For each pair: tells the cells of its lamp's faces how near its caster's box comes in each. Only what lies
// behind that can be shadowed, so the sky and the air before a wall ask for no pages.
#extension GL_KHR_memory_scope_semantics : require
#include "sources/lamp_pages/pool.glsl"
#include "ordered.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 1, std140) uniform VolumeBlock { Volume volume; };
READS(2, PAIRS);
READS(3, AntumbraLamp lamps[]);
READS(4, AntumbraSubject subjects[]);
WRITES(5, coherent uint skylines[]); // ordered bits of a nearness, or 0 under no caster
WRITES(6, LampPlan plan);

// A cell's share of its side by which it reaches past it, for the borders of its pages.
const float MARGIN = 0.125;

// Whether it lies in a face of the receivers' bounds, lit from their side. A floor shadows none of them.
bool has_nothing_behind(AntumbraLamp lamp, Box box) {
    vec3 low = lamp.position + box.centre - box.radius;
    vec3 high = lamp.position + box.centre + box.radius;
    vec3 toward_lamp = lamp.half_side != 0.0 ? -lamp.direction : -sign(box.centre) * max(abs(box.centre) - box.radius, 0.0);
    bvec3 below = lessThanEqual(high, volume.bounds_low + 2.0 * pool.bounds_padding);
    bvec3 above = greaterThanEqual(low, volume.bounds_high - 2.0 * pool.bounds_padding);
    return volume.has_bounds != 0 && any(greaterThan(max(vec3(below) * toward_lamp, vec3(above) * -toward_lamp), vec3(0.0)));
}

void raise(uint index, float value) {
    uint bits = ordered_bits(vec4(value)).x;
    // Thousands of casters may lie in one cell, and reading first spares most the write.
    uint known = atomicLoad(skylines[index], gl_ScopeDevice, gl_StorageSemanticsNone, gl_SemanticsRelaxed);
    if (bits > known) atomicMax(skylines[index], bits);
}

void raise_face(uint face, AntumbraSight sight, Box box) {
    const float SPAN = 2.0 / SKYLINE_SIDE;
    Region whole = project_box(sight, box);
    vec2 first = max(floor((whole.low.xy + 1.0) / SPAN - MARGIN), 0.0);
    vec2 last = min(floor((whole.high.xy + 1.0) / SPAN + MARGIN), SKYLINE_SIDE - 1.0);
    vec3 centre = antumbra_turn(sight, box.centre);
    vec3 radius = abs(antumbra_turn(sight, box.radius));
    for (float y = first.y; y <= last.y; y++) {
        for (float x = first.x; x <= last.x; x++) {
            Region region = within(whole, (vec4(x, y, x + 1.0, y + 1.0) + MARGIN * WHOLE_FACE) * SPAN - 1.0);
            if (sight.half_side == 0.0) {
                cut(region, vec4(1.0, 0.0, radius.x - centre.x, 0.0));
                cut(region, vec4(-1.0, 0.0, radius.x + centre.x, 0.0));
                cut(region, vec4(0.0, 1.0, radius.y - centre.y, 0.0));
                cut(region, vec4(0.0, -1.0, radius.y + centre.y, 0.0));
            }
            if (!is_empty(region)) raise(skyline_index(face, uvec2(x, y)), region.high.z);
        }
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index == 0) {
        plan.lacks_pairs = uint(pair_count > pair_budget);
    }
    if (index >= min(pair_count, pair_budget)) {
        return;
    }
    Pair pair = pairs[index];
    AntumbraLamp lamp = lamps[pair.lamp];
    Box box = box_from(lamp.position, subjects[pair.caster]);
    raise(extremes_index(pair.lamp) + 2, length(abs(box.centre) + box.radius));
    if (has_nothing_behind(lamp, box)) {
        return;
    }
    // Rounding must not cut a flat box away.
    box.radius += 1e-5 * length(box.centre);
    for (uint face = 0; face < faces_of(lamp); face++) {
        raise_face(pair.lamp * ANTUMBRA_FACES + face, antumbra_face_sight(lamp, face), box);
    }
    if (lamp.softness.x != 0.0) {
        float toward_sun = dot(abs(lamp.direction), box.radius) - dot(lamp.direction, box.centre);
        raise(extremes_index(pair.lamp), lamp.half_side != 0.0 ? toward_sun / lamp.half_side : 1.0 / max(distance_to(box), pool.bulb));
        raise(extremes_index(pair.lamp) + 1, dot(abs(pool.up), box.radius) + dot(pool.up, box.centre));
    }
}
