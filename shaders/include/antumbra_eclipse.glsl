// Joins the parts of a light's disc that several sources hide.
//
// Parts on the same side of the disc overlap, those on opposite sides add up, and others are as good as
// independent. So the lit share is the product of the sources' own, corrected for each pair by how their
// sides agree. It is made of sums and products, so the sources' order is no matter.
#ifndef ANTUMBRA_ECLIPSE_GLSL
#define ANTUMBRA_ECLIPSE_GLSL

struct AntumbraEclipse {
    float product; // of the lit shares
    float sum;     // of the hidden ones
    float greatest;
    // Sums of the sources' sides and their squares, and the same of the lengths that straight edges' would have.
    vec3 sides;
    vec2 lengths;
};

AntumbraEclipse antumbra_no_eclipse() {
    AntumbraEclipse eclipse;
    eclipse.product = 1.0;
    eclipse.sum = 0.0;
    eclipse.greatest = 0.0;
    eclipse.sides = vec3(0.0, 0.0, 0.0);
    eclipse.lengths = vec2(0.0, 0.0);
    return eclipse;
}

// `moment` is the share times its centre, in a disc of radius 1.
void antumbra_add_to_eclipse(inout AntumbraEclipse eclipse, float share, vec2 moment) {
    // Behind a straight edge, where it is the greatest, the moment is about this long.
    float of_edge = 0.8 * share * (1.0 - share);
    float odds = share / max(1.0 - share, 1e-4);
    vec2 side = moment / max(max(of_edge, length(moment)), 1e-6) * sqrt(odds);
    eclipse.product *= 1.0 - share;
    eclipse.sum += share;
    eclipse.greatest = max(eclipse.greatest, share);
    eclipse.sides += vec3(side, dot(side, side));
    eclipse.lengths += vec2(sqrt(odds), odds);
}

// The share of the disc that none hides.
float antumbra_uneclipsed(AntumbraEclipse eclipse) {
    float pairs = 0.5 * (dot(eclipse.sides.xy, eclipse.sides.xy) - eclipse.sides.z);
    float most_pairs = 0.5 * (eclipse.lengths.x * eclipse.lengths.x - eclipse.lengths.y);
    // Where all are on one side, the greatest holds the rest.
    float lit = pairs > 0.0 ? mix(eclipse.product, 1.0 - eclipse.greatest, pairs / max(most_pairs, pairs)) : eclipse.product * (1.0 + pairs);
    return min(max(lit, max(1.0 - eclipse.sum, 0.0)), 1.0 - eclipse.greatest);
}

#endif
