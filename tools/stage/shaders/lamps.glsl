// The frame's lamps and further suns, and which of them may reach each cell of the screen.

// As `Lamp` in lamps.rs. Positions are relative to the frame's origin.
struct Lamp {
    vec3 position;
    float range;
    vec3 direction;
    float cos_outer;
    vec3 color;
    float cos_inner;
    uint shader_id;
    bool is_sun;
    // How many there are. Lavapipe 22 would compile a loop over a uniform count anew in each frame.
    uint count;
};

layout(set = 0, binding = 3) readonly buffer Lamps { Lamp lamps[]; };

// Samples along a side of a cell, as `CELL` in lamp_passes.rs.
const int CELL = 16;

// A cell has a bit for each lamp, in this many words.
uint words_of_a_cell() { return (lamps[0].count + 31) / 32; }

uint first_word_of(ivec2 cell) {
    int across = (textureSize(positions, 0).x + CELL - 1) / CELL;
    return uint(cell.y * across + cell.x) * words_of_a_cell();
}

// How much of a spot's light leaves at this cosine to its axis, as glTF has it.
float rim(Lamp lamp, float cosine) {
    float share = clamp((cosine - lamp.cos_outer) / max(lamp.cos_inner - lamp.cos_outer, 1e-6), 0.0, 1.0);
    return share * share;
}
