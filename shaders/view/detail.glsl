// How fine a shadow should be. Needs the uniform `detail`.

// The texel that suits the screen where the shadow is seen nearest.
float wanted_texel(Fit fit, float priority) {
    // A column may touch the near plane, where a pixel is as small as that plane is close.
    float depth = max(fit.nearest, min(detail.near_hint, 0.5 * longest_side_of(fit)));
    return max((detail.pixel.x + detail.pixel.y * depth) / (detail.texels_per_pixel * priority), 1e-30);
}

// How far from the full mesh, in bind space, a level of detail may be under texels of this size.
float tolerance_of(Fit fit, float texel) {
    return texel * detail.mesh_error / max(fit.stretch, 1e-30);
}
