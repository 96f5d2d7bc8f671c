// The lookup of the projector's texture.
#ifndef ANTUMBRA_PROJECTOR_GLSL
#define ANTUMBRA_PROJECTOR_GLSL

struct AntumbraProjectorLookup {
    uint drawn; // whether anything is in it
    float size;
    vec2 padding;
    vec4 mapping; // texel = light-space xy * mapping.xy + mapping.zw
};

#endif

// The library's own passes, and the receivers' block, need only the part above.
#ifdef ANTUMBRA_LOOKUPS

ANTUMBRA_DIRECTORY(8, antumbra_projector_directory);
ANTUMBRA_IMAGE(9, antumbra_projector);

float antumbra_projector_lit(vec2 texel, float layer, float depth) {
    return 1.0 - ANTUMBRA_SAMPLE(antumbra_projector, texel / antumbra_projector_lookup.size);
}

ANTUMBRA_DEFINE_FILTER(antumbra_filter_projector, antumbra_projector_lit)

// With no depth to tell them apart, a caster in the texture must not read it.
void antumbra_visit_projector(inout AntumbraDebug result, AntumbraPoint at) {
    if (antumbra_is_spared(result, antumbra_projector_lookup.drawn)) {
        return;
    }
    if (at.caster < antumbra_view.caster_slots) {
        ANTUMBRA_UINT4 entry = ANTUMBRA_ENTRY(antumbra_projector_directory, at.caster / 64u);
        if (antumbra_request_of(entry, at.caster) != ANTUMBRA_NO_REQUEST) {
            return;
        }
    }
    vec4 mapping = antumbra_projector_lookup.mapping;
    float size = antumbra_projector_lookup.size;
    vec2 texel = at.surface.position.xy * mapping.xy + mapping.zw;
    if (antumbra_inside(vec4(0.0, 0.0, size, size), texel)) {
        antumbra_darken(result, antumbra_filter_projector(antumbra_probe(at.surface, texel, size)), max(mapping.x, mapping.y), -1);
    }
}

#endif
