-- CreateIndex
CREATE INDEX "solutions_range_km_idx" ON "solutions"("range_km");

-- CreateIndex
CREATE INDEX "solutions_bearing_deg_idx" ON "solutions"("bearing_deg");

-- CreateIndex
CREATE INDEX "solutions_latitude_longitude_idx" ON "solutions"("latitude", "longitude");

-- Prisma's schema cannot state an index on an expression. This is the height of mode 1, if it was seen.
CREATE INDEX "solutions_first_height_idx" ON "solutions"(("modes" #> '{0,heightKm}'));
