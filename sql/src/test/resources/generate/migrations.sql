-- A schema that changes as it goes, and brings rows of its own.
BEGIN;
DO $$ BEGIN
  CREATE TYPE mood AS ENUM ('low', 'high');
EXCEPTION WHEN duplicate_object THEN null;
END $$;
CREATE TABLE IF NOT EXISTS "status" (id serial PRIMARY KEY, label varchar(20) NOT NULL UNIQUE, added timestamp DEFAULT now());
INSERT INTO status (label) VALUES ('Amber Field'), ('open; it''s new');
CREATE TABLE unit (code varchar(3) PRIMARY KEY, factor numeric(6, 3));
COPY unit (code, factor) FROM stdin;
k'g	1.000
\\;	\N
\.
CREATE TABLE draft (id int PRIMARY KEY, size int CHECK (size < 0), scrap int UNIQUE CHECK (scrap IN (1, 2)), status_id int);
ALTER TABLE draft DROP CONSTRAINT draft_size_check, DROP COLUMN scrap, ALTER COLUMN size SET NOT NULL;
ALTER TABLE draft ADD CHECK (size > 2000);
ALTER TABLE draft RENAME size TO weight;
ALTER TABLE draft RENAME TO parcel;
ALTER TABLE parcel ALTER COLUMN weight TYPE smallint, ADD unit varchar(3) NOT NULL REFERENCES unit, ADD mood mood NOT NULL;
DO $$ BEGIN
  IF NOT EXISTS (SELECT 1 FROM pg_constraint WHERE conname = 'parcel_status') THEN
    ALTER TABLE parcel ADD CONSTRAINT parcel_status FOREIGN KEY (status_id) REFERENCES status (id) ON UPDATE NO ACTION;
  END IF;
END $$;
CREATE UNIQUE INDEX one_mood ON parcel (mood);
DROP INDEX one_mood;
CREATE TABLE gone (x int CHECK (false));
DROP TABLE gone;
COMMIT;
