-- Types, defaults and checks as people write them.
\set ON_ERROR_STOP on
DROP TABLE IF EXISTS line, "Order", product, customer CASCADE;
CREATE EXTENSION IF NOT EXISTS citext;
CREATE SCHEMA sales;
CREATE TYPE sales.stage AS ENUM ('new', 'paid', 'it''s sent', 'back\slash', 'zurück');
ALTER TYPE sales.stage ADD VALUE 'packed' AFTER 'paid';
CREATE DOMAIN email AS varchar(60) CHECK (VALUE ~* '^[a-z0-9._%+-]+@[a-z0-9.-]+\.[a-z]{2,}$');
CREATE DOMAIN positive AS numeric(8, 2) NOT NULL CHECK (VALUE > 0);
CREATE DOMAIN small_price AS positive CHECK (VALUE < 50);

/* A comment /* in a comment */ with a ; in it. */
CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $body$
BEGIN
  NEW.updated_at := now(); -- not; a statement
  RETURN NEW;
END $body$;
CREATE FUNCTION twice(x int) RETURNS int LANGUAGE sql BEGIN ATOMIC SELECT CASE WHEN x > 0 THEN 2 * x END; END;

CREATE TABLE country (code char(2) PRIMARY KEY CHECK (code ~ '^[A-Z0-9]{2}$'), name text NOT NULL UNIQUE);
CREATE TABLE customer (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  token uuid NOT NULL UNIQUE DEFAULT gen_random_uuid(),
  email email NOT NULL,
  login citext NOT NULL UNIQUE CHECK (length(login) BETWEEN 3 AND 20),
  first_name text NOT NULL CHECK (btrim(first_name) <> ''),
  phone varchar(16) CHECK (phone SIMILAR TO '\+[0-9]{7,12}'),
  secret text NOT NULL CHECK (length(secret) >= 40 AND secret ~ '[A-Z]' AND secret ~ '\d'),
  country char(2) NOT NULL REFERENCES country ON DELETE RESTRICT,
  born date CHECK (born <= CURRENT_DATE - INTERVAL '18 years'),
  tags text[] NOT NULL DEFAULT '{}' CHECK (cardinality(tags) BETWEEN 1 AND 2 AND tags <@ ARRAY['a', 'b "c"']),
  settings jsonb CHECK (jsonb_typeof(settings) = 'object' AND settings ? 'theme'),
  updated_at timestamptz NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX customer_email ON customer (lower(email));
CREATE TRIGGER stamp BEFORE INSERT OR UPDATE ON customer FOR EACH ROW EXECUTE FUNCTION touch();
COMMENT ON TABLE customer IS 'CREATE TABLE is; only text here';

CREATE TABLE address (
  id serial PRIMARY KEY,
  customer_id bigint NOT NULL REFERENCES customer (id),
  is_main boolean NOT NULL,
  zip varchar(10) NOT NULL CHECK (zip ~ '^\d{5}(-\d{4})?$'),
  latitude real CHECK (abs(latitude) <= 0.1)
);
CREATE UNIQUE INDEX one_main ON address (customer_id) WHERE is_main;

CREATE TABLE product (
  sku varchar(12) PRIMARY KEY CHECK (sku LIKE 'P\_%' AND sku = upper(sku)),
  price small_price,
  sale_price numeric(8, 2) CHECK (sale_price < price AND sale_price >= price / 2),
  pack smallint NOT NULL CHECK (pack % 6 = 0 AND pack > 0),
  share numeric(5, 4) NOT NULL CHECK (share > 0 AND share < 0.01),
  description text,
  search tsvector GENERATED ALWAYS AS (to_tsvector('english', coalesce(description, ''))) STORED
);
CREATE INDEX ON product USING gin (search);

CREATE TABLE sales."Order" (
  "Id" serial,
  "select" text DEFAULT 'a;b' NOT NULL,
  "odd ""name""" int,
  customer_id bigint REFERENCES customer ON DELETE SET NULL DEFERRABLE INITIALLY DEFERRED,
  stage sales.stage NOT NULL DEFAULT 'new',
  channel varchar(8) NOT NULL CHECK (channel IN ('web', 'shop', 'o''clock')),
  placed timestamp(0) with time zone NOT NULL CHECK (placed <= now() AND placed >= '2023-06-01'),
  sent timestamptz,
  net numeric(10, 2) NOT NULL CHECK (net >= 0),
  tax numeric(10, 2) NOT NULL,
  gross numeric(10, 2) NOT NULL,
  card text, voucher text, account int,
  CONSTRAINT adds_up CHECK (gross = net + tax AND tax = round(net * 0.19, 2)),
  CONSTRAINT sent_when CHECK ((stage >= 'it''s sent') = (sent IS NOT NULL)),
  CONSTRAINT sent_soon CHECK (sent > placed AND sent - placed <= interval '3 days'),
  CONSTRAINT one_payment CHECK (num_nonnulls(card, voucher, account) = 1),
  CHECK (CASE channel WHEN 'web' THEN customer_id IS NOT NULL WHEN 'shop' THEN net < 100 ELSE true END)
);
ALTER TABLE ONLY sales."Order" ADD PRIMARY KEY ("Id"), ADD COLUMN note varchar(5) NOT NULL;

SET search_path TO sales, public;
CREATE TABLE line (
  order_id int REFERENCES "Order",
  line_no smallint CHECK (line_no BETWEEN 1 AND 3),
  sku varchar(12) NOT NULL REFERENCES product,
  quantity int NOT NULL CHECK (quantity > 0),
  price numeric(6, 2) NOT NULL,
  amount numeric(5, 2) GENERATED ALWAYS AS (quantity * price) STORED CHECK (amount <> 0),
  PRIMARY KEY (order_id, line_no),
  UNIQUE (order_id, sku)
);
GRANT SELECT ON line TO PUBLIC;
CREATE VIEW big AS SELECT * FROM line WHERE amount > 10;

CREATE TYPE pair AS (label text, weight int);
CREATE TABLE zoo (
  a bytea NOT NULL CHECK (octet_length(a) = 4), b inet NOT NULL, c cidr NOT NULL, d macaddr NOT NULL,
  e bit(3) NOT NULL, f bit varying(5) NOT NULL, g xml NOT NULL, h point NOT NULL, i money NOT NULL,
  j interval NOT NULL CHECK (j > '0' AND j < '2 hours'), k time NOT NULL, l time with time zone NOT NULL,
  m int[] NOT NULL, n stage[] NOT NULL, o json NOT NULL, p double precision NOT NULL, q "char" NOT NULL,
  r daterange NOT NULL CHECK (NOT isempty(r)), s pair NOT NULL, t numeric(30, 18) NOT NULL,
  u uuid[] NOT NULL, v polygon NOT NULL, w circle NOT NULL, x character(7) NOT NULL, y numeric NOT NULL,
  z interval year NOT NULL, aa numeric(2, 2) NOT NULL, ab positive[] NOT NULL, ac time NOT NULL,
  CHECK (ac > k)
);
