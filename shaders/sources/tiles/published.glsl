// The buffers that hosts read, as docs/resources.md lays them out. Nothing in the library reads them.

struct PublishedTile {
    uvec4 unused[2];
    uint corner;
    uint size;
    float texels_per_unit;
    uint padding;
};

struct PublishedMatrix {
    mat3x4 rows;
    vec4 rect;
};

// A self-shadow's number is past that of every caster.
uint shadow_id_of(Request request) {
    return request.kind == KIND_SELF ? tiling.caster_slots + request.caster : request.caster;
}
