// Holds a caster to its slot in a depth image that many share.
#include "draw/caster_vertex.glsl"

#ifdef DISCARD
layout(location = 3) out vec2 antumbra_depth; // and a fifth distance
#elif defined(ANTUMBRA_PERSPECTIVE)
out float gl_ClipDistance[5];
#else
out float gl_ClipDistance[4];
#endif

// `position` is in the image's clip space. `distances` are from the slot's left, top, right and bottom
// edges, in any unit in which it is `width` wide, times the position's w.
void antumbra_place_in_slot(vec4 position, vec4 distances, float width) {
    gl_Position = position;
#ifdef DISCARD
    // The near and far planes clip to the slot's column. Otherwise a floor would run the fragment shader
    // over the whole image, for each slot that it is drawn into.
    gl_Position.z = distances.x / width;
    antumbra_depth = vec2(position.z, 0.0);
#endif
    ANTUMBRA_CLIP(0, distances.x);
    ANTUMBRA_CLIP(1, distances.y);
    ANTUMBRA_CLIP(2, distances.z);
    ANTUMBRA_CLIP(3, distances.w);
}

// Likewise, given the slot's least x and y in clip space, then its greatest.
void antumbra_place_in_rect(vec4 position, vec4 rect) {
    vec4 edges = rect * position.w;
    antumbra_place_in_slot(position, vec4(position.xy - edges.xy, edges.zw - position.xy), rect.z - rect.x);
}

#ifdef ANTUMBRA_PERSPECTIVE
// A triangle that passes through a lamp would be clipped to mere rounding, so none is drawn nearer than a
// share of its `size`.
void antumbra_place_under_lamp(vec4 position, vec4 rect, float size) {
    antumbra_place_in_rect(position, rect);
#ifdef DISCARD
    antumbra_depth.y = position.w - 1e-4 * size;
#else
    gl_ClipDistance[4] = position.w - 1e-4 * size;
#endif
}
#endif
