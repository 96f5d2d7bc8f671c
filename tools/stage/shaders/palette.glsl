// The colours of the debug views, in sRGB.

const vec3 NOTHING = vec3(0.8);
const vec3 RED = vec3(0.93, 0.27, 0.24);
const vec3 ORANGE = vec3(0.98, 0.57, 0.2);
const vec3 YELLOW = vec3(0.97, 0.85, 0.25);
const vec3 GREEN = vec3(0.35, 0.8, 0.38);
const vec3 CYAN = vec3(0.25, 0.8, 0.85);
const vec3 BLUE = vec3(0.3, 0.5, 0.97);
const vec3 VIOLET = vec3(0.7, 0.42, 0.95);

vec3 level_color(int level) {
    const vec3 colors[] = {NOTHING, RED, ORANGE, YELLOW, GREEN, CYAN, BLUE, VIOLET};
    return colors[clamp(level + 1, 0, 7)];
}
