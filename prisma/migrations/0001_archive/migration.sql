-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateTable
CREATE TABLE "stations" (
    "id" SERIAL NOT NULL,
    "code" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "simulated" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "stations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "epochs" (
    "id" SERIAL NOT NULL,
    "station_id" INTEGER NOT NULL,
    "from_us" BIGINT NOT NULL,
    "latitude" DOUBLE PRECISION NOT NULL,
    "longitude" DOUBLE PRECISION NOT NULL,
    "channels" TEXT[],
    "delays_us" JSONB NOT NULL,
    "gains" JSONB NOT NULL,
    "orientation_deg" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "epochs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "recordings" (
    "id" SERIAL NOT NULL,
    "station_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "start_us" BIGINT NOT NULL,
    "end_us" BIGINT NOT NULL,
    "front_end" JSONB NOT NULL,
    "front_end_key" TEXT NOT NULL,

    CONSTRAINT "recordings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "atmospherics" (
    "id" BIGSERIAL NOT NULL,
    "station_id" INTEGER NOT NULL,
    "recording_id" INTEGER NOT NULL,
    "time_us" BIGINT NOT NULL,
    "clipped" BOOLEAN NOT NULL,

    CONSTRAINT "atmospherics_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "records" (
    "atmospheric_id" BIGINT NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "records_pkey" PRIMARY KEY ("atmospheric_id")
);

-- CreateTable
CREATE TABLE "backlog" (
    "atmospheric_id" BIGINT NOT NULL,

    CONSTRAINT "backlog_pkey" PRIMARY KEY ("atmospheric_id")
);

-- CreateTable
CREATE TABLE "analyses" (
    "id" SERIAL NOT NULL,
    "definition" JSONB NOT NULL,
    "default_key" TEXT,

    CONSTRAINT "analyses_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "solutions" (
    "atmospheric_id" BIGINT NOT NULL,
    "analysis_id" INTEGER NOT NULL,
    "preferred" BOOLEAN,
    "epoch_id" INTEGER NOT NULL,
    "station_id" INTEGER NOT NULL,
    "time_us" BIGINT NOT NULL,
    "bearing_deg" DOUBLE PRECISION,
    "bearing_ambiguous" BOOLEAN,
    "latitude" DOUBLE PRECISION,
    "longitude" DOUBLE PRECISION,
    "accepted" BOOLEAN,
    "flags" TEXT[],
    "range_km" DOUBLE PRECISION,
    "range_error_km" DOUBLE PRECISION,
    "modes" JSONB NOT NULL,
    "reference_height_km" DOUBLE PRECISION,
    "reference_height_error_km" DOUBLE PRECISION,
    "scale_height_km" DOUBLE PRECISION,
    "scale_height_error_km" DOUBLE PRECISION,
    "failure" TEXT,

    CONSTRAINT "solutions_pkey" PRIMARY KEY ("atmospheric_id","analysis_id")
);

-- CreateIndex
CREATE UNIQUE INDEX "stations_code_key" ON "stations"("code");

-- CreateIndex
CREATE UNIQUE INDEX "epochs_station_id_from_us_key" ON "epochs"("station_id", "from_us");

-- CreateIndex
CREATE UNIQUE INDEX "recordings_station_id_start_us_front_end_key_key" ON "recordings"("station_id", "start_us", "front_end_key");

-- CreateIndex
CREATE INDEX "atmospherics_time_us_id_idx" ON "atmospherics"("time_us", "id");

-- CreateIndex
CREATE UNIQUE INDEX "atmospherics_station_id_time_us_key" ON "atmospherics"("station_id", "time_us");

-- CreateIndex
CREATE UNIQUE INDEX "analyses_default_key_key" ON "analyses"("default_key");

-- CreateIndex
CREATE INDEX "solutions_preferred_accepted_time_us_atmospheric_id_idx" ON "solutions"("preferred", "accepted", "time_us", "atmospheric_id");

-- CreateIndex
CREATE INDEX "solutions_station_id_preferred_accepted_time_us_atmospheric_idx" ON "solutions"("station_id", "preferred", "accepted", "time_us", "atmospheric_id");

-- CreateIndex
CREATE INDEX "solutions_analysis_id_time_us_atmospheric_id_idx" ON "solutions"("analysis_id", "time_us", "atmospheric_id");

-- CreateIndex
CREATE UNIQUE INDEX "solutions_atmospheric_id_preferred_key" ON "solutions"("atmospheric_id", "preferred");

-- AddForeignKey
ALTER TABLE "epochs" ADD CONSTRAINT "epochs_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "recordings" ADD CONSTRAINT "recordings_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "atmospherics" ADD CONSTRAINT "atmospherics_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "atmospherics" ADD CONSTRAINT "atmospherics_recording_id_fkey" FOREIGN KEY ("recording_id") REFERENCES "recordings"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "records" ADD CONSTRAINT "records_atmospheric_id_fkey" FOREIGN KEY ("atmospheric_id") REFERENCES "atmospherics"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "backlog" ADD CONSTRAINT "backlog_atmospheric_id_fkey" FOREIGN KEY ("atmospheric_id") REFERENCES "atmospherics"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "solutions" ADD CONSTRAINT "solutions_atmospheric_id_fkey" FOREIGN KEY ("atmospheric_id") REFERENCES "atmospherics"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "solutions" ADD CONSTRAINT "solutions_analysis_id_fkey" FOREIGN KEY ("analysis_id") REFERENCES "analyses"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "solutions" ADD CONSTRAINT "solutions_epoch_id_fkey" FOREIGN KEY ("epoch_id") REFERENCES "epochs"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
