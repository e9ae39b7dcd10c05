-- Test data: invent orders that keep every key and check, and on which a report has something to show.
CREATE TABLE customers (id INT PRIMARY KEY, country TEXT);
INSERT INTO customers VALUES (11, 'NO'), (12, 'PT'), (13, 'NO'), (14, 'CL');
CREATE TABLE orders (
  id       INT PRIMARY KEY,
  customer INT NOT NULL REFERENCES customers (id),
  total    DECIMAL(8, 2) CHECK (total BETWEEN 5 AND 400));
INSERT INTO orders SELECT id, ?, ? FROM range(1, 5) r(id);

CREATE VIEW big_markets AS
  SELECT country, sum(total) AS revenue
  FROM orders JOIN customers ON customer = customers.id
  GROUP BY country HAVING sum(total) > 1000;

ASSERT report_has_a_row: EXISTS (FROM big_markets);
ASSERT chile_orders:     EXISTS (FROM orders WHERE customer = 14);
ASSERT nobody_orders_thrice: NOT EXISTS (SELECT customer FROM orders GROUP BY customer HAVING count(*) > 2);

-- Any solution would do. These objectives choose the smallest, and so always the same one.
MINIMIZE (SELECT sum(total) FROM orders);
MINIMIZE (SELECT sum(customer * (5 - id)) FROM orders);
MINIMIZE (SELECT sum(total * id) FROM orders);

SELECT * FROM orders ORDER BY id;
SELECT * FROM big_markets;

-- Output:
-- id  customer   total
-- --  --------  ------
--  1        11  400.00
--  2        11  400.00
--  3        13  200.01
--  4        14    5.00
--
-- country  revenue
-- -------  -------
-- NO       1000.01
--
-- optimal; objective 1005.01, 117, 1820.03
