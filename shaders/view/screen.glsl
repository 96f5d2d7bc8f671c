// Positions from the host's depth buffer. Needs the push constant `screen`.

// Depth as its distance from the far end, which keeps an infinite projection precise. 0 is the sky.
float nearness_at(texture2D depth_buffer, ivec2 pixel) {
    return abs(texelFetch(depth_buffer, pixel, 0).x - screen.far_depth);
}

vec3 unproject(ivec2 pixel, float nearness) {
    vec4 position = screen.relative_from_pixel * vec4(vec2(pixel) + 0.5, nearness, 1.0);
    return position.xyz / position.w;
}

ivec2 viewport_end() {
    return ivec2(ceil(screen.viewport.xy + screen.viewport.zw));
}

// The first and last pixel of the viewport, held to the image.
ivec4 pixel_range(texture2D image) {
    return clamp(ivec4(screen.viewport.xy, viewport_end() - 1), ivec4(0), textureSize(image, 0).xyxy - 1);
}
