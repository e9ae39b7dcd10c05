-- Checks that drawing alone does not meet.
CREATE TABLE blend (
  a int NOT NULL CHECK (a BETWEEN 0 AND 100000),
  b int NOT NULL CHECK (b BETWEEN 0 AND 100000),
  c int NOT NULL CHECK (c BETWEEN 0 AND 100000),
  cost numeric(9, 2) NOT NULL,
  CHECK (3 * a + 2 * b + c = 90000),
  CHECK (a + b + 5 * c = 70000 + a / 1000),
  CHECK (cost * 100 - a = 3 * b)
);
