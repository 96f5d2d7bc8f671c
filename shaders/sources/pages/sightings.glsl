// The steps of detail that the pixels under each candidate want: MOST_STEPS less the finest, and the
// coarsest plus 1. Both are 0 where no pixel is. Needs the buffer `sightings`.

uvec2 sighting_at(uint candidate) {
    return uvec2(atomicLoad(sightings[candidate].x, gl_ScopeDevice, gl_StorageSemanticsNone, gl_SemanticsRelaxed),
                 atomicLoad(sightings[candidate].y, gl_ScopeDevice, gl_StorageSemanticsNone, gl_SemanticsRelaxed));
}

// Thousands of pixels tell a page the same, and reading first spares all but a few the write.
void add_sighting(uint candidate, uvec2 sighting) {
    uvec2 known = sighting_at(candidate);
    if (known.x < sighting.x) atomicMax(sightings[candidate].x, sighting.x);
    if (known.y < sighting.y) atomicMax(sightings[candidate].y, sighting.y);
}
