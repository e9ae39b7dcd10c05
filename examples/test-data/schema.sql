CREATE TYPE stage AS ENUM ('new', 'paid', 'sent');

CREATE TABLE customer (
  id      int PRIMARY KEY,
  email   varchar(60) NOT NULL UNIQUE CHECK (email LIKE '%@%'),
  country text NOT NULL
);

CREATE TABLE invoice (
  id          int PRIMARY KEY,
  customer_id int NOT NULL REFERENCES customer,
  stage       stage NOT NULL,
  issued      date NOT NULL,
  paid        date CHECK (paid BETWEEN issued AND issued + 30),
  CHECK ((stage = 'new') = (paid IS NULL))
);

CREATE TABLE line (
  invoice_id int REFERENCES invoice,
  line_no    int CHECK (line_no BETWEEN 1 AND 5),
  price      numeric(6, 2) NOT NULL CHECK (price > 0),
  PRIMARY KEY (invoice_id, line_no)
);
