-- Names and defaults as a web application has them.
CREATE FUNCTION is_short(seconds int) RETURNS boolean LANGUAGE sql STRICT AS $$ SELECT $1 <= 60 $$;
CREATE TABLE office (
  id serial PRIMARY KEY,
  code text NOT NULL UNIQUE DEFAULT 'main',
  contact_name text NOT NULL,
  city text NOT NULL,
  state text NOT NULL,
  created_at timestamp NOT NULL DEFAULT now()
);
CREATE TABLE task (
  id serial PRIMARY KEY,
  deleted_at timestamp,
  updated_at timestamp NOT NULL,
  finished_at timestamp,
  started_at timestamp,
  created_at timestamp NOT NULL,
  due_on date,
  office_id int NOT NULL REFERENCES office,
  state varchar(12) NOT NULL,
  audience text NOT NULL DEFAULT 'private',
  queue text DEFAULT 'mailers',
  steps jsonb NOT NULL DEFAULT '[]'::jsonb,
  mime_type text NOT NULL,
  timeout int NOT NULL DEFAULT 30 CHECK (is_short(timeout)),
  discount numeric(4, 2) NOT NULL,
  period tstzrange NOT NULL CHECK (lower(period) < upper(period) AND lower(period) > '2021-01-01'),
  network cidr CHECK (family(network) = 6),
  is_locked boolean NOT NULL
);
