-- CreateIndex
CREATE INDEX "solutions_preferred_time_us_atmospheric_id_idx" ON "solutions"("preferred", "time_us", "atmospheric_id");

-- CreateIndex
CREATE INDEX "solutions_station_id_preferred_time_us_atmospheric_id_idx" ON "solutions"("station_id", "preferred", "time_us", "atmospheric_id");
