// Sets a page up to be drawn. Needs the buffers `lamps`, `nodes`, `pages` and `plan`.

void make_due(uint slot, uint index, uint rung) {
    uint face = nodes[index].face;
    uvec2 cell = nodes[index].cell;
    AntumbraLamp lamp = lamps[face / ANTUMBRA_FACES];
    AntumbraSight sight = antumbra_face_sight(lamp, face % ANTUMBRA_FACES);

    vec4 one = vec4(0.0, 0.0, 0.0, 1.0);
    vec4 nearness = sight.half_side != 0.0 ? vec4(sight.z, 0.0) : one;
    vec4 w = sight.half_side != 0.0 ? one * sight.half_side : vec4(-sight.z, 0.0);
    vec4 rect = (vec4(corner_of(slot).xyxy) + vec4(0.0, 0.0, 1.0, 1.0) * float(slot_side(rung))) * (2.0 / pool.side) - 1.0;
    float scale = 2.0 / (pool.side * texel_of(rung));
    vec2 shift = rect.xy + pool.border * 2.0 / pool.side - rect_of(cell, rung, 0.0).xy * scale;
    vec2 depth_line = antumbra_lamp_depth_line(sight, pool.bulb);
    mat4 rows = mat4(vec4(sight.x * scale, 0.0) + shift.x * w, vec4(sight.y * scale, 0.0) + shift.y * w, depth_line.x * w + depth_line.y * nearness, w);

    uint revision = plan.lacks_pairs != 0 ? 0 : lamp.revision;
    pages[slot] = AntumbraLampPage(rows, rect, lamp.position, face, cell, rung, revision, ANTUMBRA_LAMP_SLOT_DUE, 0, 0, 0);
    // Whoever has set a node's bit goes on to its parent.
    while (index != NONE && (atomicOr(nodes[index].due, 1u << rung) >> rung & 1) == 0) {
        index = nodes[index].parent;
    }
}
