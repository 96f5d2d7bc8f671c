#version 460
// One rectangle of the atlas on the screen.

layout(location = 0) in vec4 in_clip;
layout(location = 1) in vec4 in_atlas;
layout(location = 2) in int in_level;

layout(location = 0) out vec2 uv;
layout(location = 1) out vec2 in_tile;
layout(location = 2) flat out int level;

void main() {
    const vec2 corners[] = {{0, 0}, {1, 0}, {0, 1}, {0, 1}, {1, 0}, {1, 1}};
    in_tile = corners[gl_VertexIndex];
    uv = mix(in_atlas.xy, in_atlas.zw, in_tile);
    level = in_level;
    gl_Position = vec4(mix(in_clip.xy, in_clip.zw, in_tile), 0.0, 1.0);
}
