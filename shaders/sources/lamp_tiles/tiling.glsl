// The settings of the passes of the lamps' tiles.
//
// A fit is in the coordinates of its tile's sight, so its sizes are angles and its z is nearness. Its
// `stretch` is over the caster's least w, its `far_plane` is that w, and its `nearest` is the width of the
// narrowest pixel under its shadow. With a `detail` that takes that for a pixel, the sun's passes serve.
#include "antumbra_lamp_tiles.glsl"
#include "view/lamps/types.glsl"

layout(push_constant) uniform LampTiling {
    HostArray host_joints;
    vec3 up;
    float atlas_size;
    float filter_radius;
    uint bucket_mask;
} tiling;

AntumbraSight sight_of(AntumbraLampTile tile, AntumbraLamp lamp) {
    return antumbra_sight(tile.axis_x, tile.axis_z, lamp.half_side);
}

// From model space to a sight's axes, around its lamp.
mat3x4 turned(AntumbraSubject subject, AntumbraLamp lamp, AntumbraSight sight) {
    vec3 origin = antumbra_turn(sight, origin_of(subject.rows) - lamp.position);
    mat3x4 rows = turned(subject.rows, mat3(sight.x, sight.y, sight.z));
    for (int row = 0; row < 3; row++) {
        rows[row].w = origin[row];
    }
    return rows;
}
