-- Records are packed already, so trying to compress them only costs time.
ALTER TABLE "records" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;
