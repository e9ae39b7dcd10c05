-- Windows, first rows, functions, time, recursion and lists, in the format of meaning.sql.

-- # a named window's error quotes only its call
PICK p AS FROM range(3) t(v);
ASSERT EXISTS (SELECT ntile(2) OVER w AS n FROM p WHERE v > 0 WINDOW w AS (ORDER BY v) QUALIFY n = 2);
--> 3:23: ntile(2) OVER w is not supported on rows that depend on unknowns

-- # a median over a window
PICK p AS FROM range(3) t(v);
MAXIMIZE (SELECT max(m) FROM (SELECT median(v) OVER (ORDER BY v) + 1 AS m FROM p));
--> 3:38: median(v) OVER (ORDER BY v) is not supported on rows that depend on unknowns

-- # a limit by an unknown
PICK p AS FROM range(3) t(v); DECLARE k INT;
MAXIMIZE (SELECT sum(v) FROM (FROM p ORDER BY v LIMIT k));
--> 3:55: LIMIT and OFFSET take known counts of rows where the rows depend on unknowns

-- # an unknown count of first rows
PICK p AS FROM range(1, 6) t(v); DECLARE k INT BETWEEN 1 AND 2;
MAXIMIZE (SELECT sum(v) FROM (FROM p QUALIFY row_number() OVER (ORDER BY v) <= k)) - k;
--> optimal 7

-- # distinct on
PICK p AS FROM range(3) t(v);
MAXIMIZE (SELECT sum(v) FROM (SELECT DISTINCT ON (v % 2) v FROM p ORDER BY v));
--> 3:50: DISTINCT ON is not supported in a query with unknowns

-- # peers share a last value
PICK p AS FROM (VALUES (1, 5), (1, 7), (2, 9)) t(k, v); ASSERT (SELECT count(*) FROM p) = 3;
MAXIMIZE (SELECT sum(l) FROM (SELECT last_value(v) OVER (ORDER BY k) AS l FROM p));
--> optimal 23

-- # known columns break ties before unknown ones
CREATE TABLE t AS SELECT ?::TINYINT AS x, id FROM range(2) r(id); ASSERT NOT EXISTS (FROM t WHERE x NOT BETWEEN 0 AND 5);
MAXIMIZE (SELECT x FROM t LIMIT 1) - (SELECT x FROM t WHERE id = 1);
--> optimal 5

-- # a frame of days
CREATE TABLE t AS SELECT DATE '2030-01-01' + d AS day, ?::INT AS x FROM (VALUES (0), (2), (3), (7)) r(d);
ASSERT NOT EXISTS (FROM t QUALIFY x < 0 OR sum(x) OVER (ORDER BY day RANGE INTERVAL 2 DAY PRECEDING) > 4);
MAXIMIZE (SELECT sum(x) FROM t);
--> optimal 12

-- # a moving average of reals
CREATE TABLE t AS SELECT d, ?::DOUBLE AS x FROM range(4) r(d);
ASSERT NOT EXISTS (FROM t QUALIFY x < 0 OR avg(x) OVER (ORDER BY d ROWS 2 PRECEDING) > 1 / 3);
MAXIMIZE (SELECT sum(x * (d + 1)) FROM t);
--> optimal 13/3

-- # an order of reals
CREATE TABLE t AS SELECT d, ?::DOUBLE AS x FROM range(3) r(d);
ASSERT NOT EXISTS (FROM t WHERE x NOT BETWEEN 0 AND 1 + d / 3);
MAXIMIZE (SELECT x FROM t ORDER BY x DESC LIMIT 1 OFFSET 1);
--> optimal 4/3

-- # an order of doubles and text from the data
PICK p AS FROM (VALUES (2.5::DOUBLE, 'b', 1), (10.0, 'a', 2), (2.5, 'a', 4)) t(w, name, v); ASSERT (SELECT count(*) FROM p) >= 2;
CREATE VIEW lightest AS FROM p ORDER BY w, name LIMIT 1;
MINIMIZE (SELECT v FROM lightest);
--> optimal 1

-- # a text unknown beside its neighbour
CREATE TABLE r AS SELECT ?::TEXT AS who, d FROM range(3) t(d); ASSERT NOT EXISTS (FROM r WHERE who NOT IN ('a', 'b') OR (d = 0 AND who = 'a'));
ASSERT NOT EXISTS (FROM r QUALIFY who = lag(who) OVER (ORDER BY d));
SELECT who FROM r ORDER BY d;
--> feasible
--> b
--> a
--> b

-- # a function of a picked row and its neighbour
PICK p AS FROM (VALUES (0, 0), (3, 4), (4, 9), (6, 8)) t(x, y); ASSERT (SELECT count(*) = 3 AND min(x) = 0 AND max(x) = 6 FROM p);
MINIMIZE (SELECT round(sum(d)) FROM (SELECT sqrt((x - lag(x) OVER w) ** 2 + (y - lag(y) OVER w) ** 2) AS d FROM p WINDOW w AS (ORDER BY x)));
--> optimal 10
--> warning: sqrt((x - lag(x) OVER w) ** 2 + (y - lag(y) OVER w) ** 2) loses digits

-- # a window over groups
PICK p AS FROM (VALUES (1, 4), (1, 3), (2, 5), (3, 6)) t(g, v);
ASSERT NOT EXISTS (SELECT g FROM p GROUP BY g QUALIFY sum(sum(v)) OVER (ORDER BY g ROWS 1 PRECEDING) > 9);
MAXIMIZE (SELECT sum(v) FROM p);
--> optimal 9

-- # a window over a few rows that look others up
CREATE TABLE goods AS SELECT i AS id, i * 37 % 1009 AS price FROM range(3000) t(i);
CREATE TABLE slots (id INT UNIQUE); INSERT INTO slots VALUES (?), (?);
ASSERT (SELECT count(*) FROM slots JOIN goods USING (id)) = 2;
MAXIMIZE (SELECT max(gap) FROM (SELECT price - lag(price) OVER (ORDER BY id) AS gap FROM slots JOIN goods USING (id)));
--> optimal 1008

-- # unknowns for the rows of a window
PICK p AS FROM range(1, 4) t(v);
CREATE TABLE q AS SELECT *, ?::TINYINT AS x FROM (SELECT v, sum(v) OVER (ORDER BY v) AS upto FROM p);
ASSERT NOT EXISTS (FROM q WHERE x > upto); MAXIMIZE (SELECT sum(x) FROM q);
SELECT * FROM q ORDER BY v;
--> optimal 10
--> 1 | 1 | 1
--> 2 | 3 | 3
--> 3 | 6 | 6

-- # a window in an update
CREATE TABLE t AS SELECT d, ?::TINYINT AS x, 0 AS upto FROM range(3) r(d);
UPDATE t SET upto = s.upto FROM (SELECT d, sum(x) OVER (ORDER BY d) AS upto FROM t) s WHERE s.d = t.d;
ASSERT NOT EXISTS (FROM t WHERE upto <> d * d); SELECT x FROM t ORDER BY d;
--> feasible
--> 0
--> 1
--> 3
--> line 3 updates t: 1 | 1 | 0 | 1, 2 | 3 | 0 | 4

-- # the sum of the greatest unknowns
CREATE TABLE t AS SELECT d, ?::INT AS x FROM range(4) r(d);
ASSERT NOT EXISTS (FROM t WHERE x NOT BETWEEN 0 AND 9) AND (SELECT sum(x) FROM t) = 14;
MINIMIZE (SELECT avg(x) FROM (FROM t ORDER BY x DESC LIMIT 3));
MAXIMIZE (SELECT sum(x) FROM (FROM t ORDER BY x DESC LIMIT 2));
MAXIMIZE (SELECT sum(x) FROM (FROM t ORDER BY x LIMIT 2));
--> optimal 11/3, 8, 6

-- # a function with no bounds
DECLARE n INT; ASSERT bit_count(n) = 3;
--> 2:23: bit_count(n) is looked up in a table of its values, but n is not bounded

-- # a function of a real
DECLARE x DOUBLE BETWEEN 0 AND 1; MAXIMIZE sin(x) + 1;
--> 2:44: sin(x) is looked up in a table of its values, but x is a real number

-- # a function fails in no solution
DECLARE n INT; ASSERT n BETWEEN -5 AND 5 AND NOT EXISTS (FROM range(2) t(i) WHERE sqrt(n + i) > 2); MINIMIZE n;
--> optimal 0
--> warning: sqrt(n + i) loses digits

-- # a function may fail where it is not needed
DECLARE n INT BETWEEN -5 AND 5; ASSERT n < -3 OR floor(ln(n)) = 1; ASSERT CASE WHEN n >= 0 THEN floor(sqrt(n)) < 9 ELSE true END; MINIMIZE n;
--> optimal -5
--> warning: ln(n) loses digits
--> warning: sqrt(n) loses digits

-- # a function of a text that has candidates
DECLARE w TEXT; ASSERT w IN ('pear', 'quince', 'fig') AND w NOT LIKE 'q%'; MAXIMIZE length(w);
--> optimal 4

-- # a function of a total
PICK p AS FROM (VALUES (3), (5), (9), (12)) t(v); MAXIMIZE (SELECT bit_count(sum(v)::INT) * 100 - sum(v) FROM p);
--> optimal 385

-- # a function of a total of functions
CREATE TABLE t AS SELECT ?::UTINYINT AS x FROM range(2); ASSERT NOT EXISTS (FROM t WHERE x > 7);
MAXIMIZE (SELECT factorial(sum(bit_count(x))::INT) FROM t);
--> optimal 720

-- # a function of decimals, enums and booleans
CREATE TYPE size AS ENUM ('s', 'large'); DECLARE z size; DECLARE b BOOLEAN; DECLARE d DECIMAL(2, 1);
ASSERT concat(z, b, d) = 'largetrue-0.5';
--> feasible

-- # a conflict through a table of values names its bounds
DECLARE n INT; ASSERT small: n BETWEEN 0 AND 6; ASSERT other: n <> 2; ASSERT bits: bit_count(n) = 3;
--> infeasible: small, bits

-- # a grouping on a function
CREATE TABLE t AS SELECT ?::DATE AS d FROM range(3); ASSERT NOT EXISTS (FROM t WHERE d NOT BETWEEN '2030-01-30' AND '2030-04-01');
ASSERT (SELECT count(DISTINCT month(d)) FROM t) = 3; MINIMIZE (SELECT max(d) FROM t) - DATE '2030-01-01';
--> optimal 59

-- # intervals and times
DECLARE pause INTERVAL; DECLARE t TIME; ASSERT TIME '23:00' + pause = t AND t = '01:30' AND pause BETWEEN INTERVAL 1 DAY AND INTERVAL 2 DAY;
MINIMIZE epoch(pause) / 3600;
--> optimal 53/2

-- # a bounded time
DECLARE t TIME BETWEEN '09:00' AND '17:00'; DECLARE i INTERVAL BETWEEN INTERVAL 1 HOUR AND INTERVAL 3 HOUR; MAXIMIZE date_diff('minute', TIME '08:00', t); MAXIMIZE i;
--> optimal 540, 10800000000

-- # a difference of times
DECLARE a TIMESTAMP; DECLARE b TIMESTAMP; ASSERT a = '2030-01-01' AND b - a >= INTERVAL 26 HOUR AND extract(minute FROM b) = 7; MINIMIZE b - a;
--> optimal 94020000000

-- # months beside an unknown interval
DECLARE b BOOLEAN; DECLARE i INTERVAL; DECLARE d DATE; ASSERT d + if(b, i, INTERVAL 1 MONTH) = '2030-01-01';
--> 2:63: months and years differ in length, so they cannot be added to an unknown date; use days

-- # a number of minutes
DECLARE n INT; ASSERT TIMESTAMP '2030-01-01' + INTERVAL (n) MINUTE = '2030-01-01 02:00';
--> feasible

-- # a recursion that only unknowns end
DECLARE x INT;
ASSERT (WITH RECURSIVE s(v) AS (SELECT 9 UNION ALL SELECT v - x FROM s WHERE v > 0) SELECT count(*) FROM s) = 3;
--> 3:106: the recursion s has more than 200000 rows if its conditions on unknowns all hold

-- # a recursion that an unknown ends early
DECLARE x INT BETWEEN 0 AND 20;
ASSERT (WITH RECURSIVE s(i, v) AS (SELECT 0, 20 UNION ALL SELECT i + 1, v - x FROM s WHERE v > 0 AND i < 9) SELECT max(i) FROM s) = 3; MINIMIZE x;
--> optimal 7

-- # a recursion that reads a table of unknowns
CREATE TABLE plan AS SELECT t, ?::INT AS made FROM range(1, 4) r(t); ASSERT NOT EXISTS (FROM plan WHERE made < 0);
CREATE TABLE stock AS WITH RECURSIVE s(t, level) AS (SELECT 0, 0::DOUBLE UNION ALL SELECT p.t, level / 2 + made - 3 FROM s JOIN plan p ON p.t = s.t + 1) FROM s;
ASSERT NOT EXISTS (FROM stock WHERE level < t); MINIMIZE (SELECT sum(made) FROM plan); MINIMIZE (SELECT sum(level) FROM stock); SELECT level FROM stock ORDER BY t;
--> optimal 14, 27/4
--> 0.0
--> 1.0
--> 2.5
--> 3.25

-- # a pick over a recursion
PICK l AS FROM (VALUES (1, 2)) t(a, b);
PICK q AS WITH RECURSIVE s(n) AS (SELECT 1 UNION SELECT b FROM s JOIN l ON a = n) FROM s;
--> 3:88: the rows of the recursion s cannot be given unknowns of their own

-- # reached within two hops
PICK l AS FROM (VALUES ('a', 'b', 1), ('b', 'c', 1), ('c', 'd', 1), ('a', 'c', 4), ('d', 'a', 1)) t(src, dst, cost);
ASSERT 'd' IN (WITH RECURSIVE s(n, hops) AS (SELECT 'a', 0 UNION SELECT dst, hops + 1 FROM s JOIN l ON src = n WHERE hops < 2) SELECT n FROM s);
MINIMIZE (SELECT sum(cost) FROM l);
--> optimal 5

-- # a recursion over unknown successors
CREATE TABLE t (id INT, nxt INT UNIQUE CHECK (nxt BETWEEN 0 AND 3)); INSERT INTO t SELECT range, ? FROM range(4);
ASSERT (WITH RECURSIVE s(n) AS (SELECT 0 UNION SELECT nxt FROM s JOIN t ON id = n) SELECT count(*) FROM s) = 4;
MINIMIZE (SELECT sum(abs(nxt - id)) FROM t);
--> 3:105: the recursion s has more than 200000 rows if its conditions on unknowns all hold

-- # paths that avoid their own nodes
PICK l AS FROM (VALUES (1, 2, 1), (2, 1, 1), (2, 3, 2), (1, 3, 5)) t(a, b, cost);
ASSERT EXISTS (WITH RECURSIVE s(n, path) AS (SELECT 1, [1] UNION ALL SELECT b, path || [b] FROM s JOIN l ON a = n WHERE NOT list_contains(path, b)) FROM s WHERE n = 3);
MINIMIZE (SELECT sum(cost) FROM l);
--> optimal 3

-- # a lambda that reads an unknown
DECLARE k INT BETWEEN 0 AND 9; ASSERT len(list_filter([2, 4, 7, 8], lambda v: v > k)) = 2; MINIMIZE k;
--> optimal 4

-- # lists side by side, in FROM too
PICK p AS FROM (VALUES ([5, 1]), ([2, 9, 3])) t(l); ASSERT (SELECT count(*) FROM p) = 1;
MAXIMIZE (SELECT sum(i * v) FROM (SELECT generate_subscripts(l, 1) AS i, unnest(l) AS v FROM p)) + (SELECT count(*) FROM p, unnest(l));
--> optimal 32

-- # copies that are left over
PICK p UP TO 3 TIMES AS FROM (VALUES (1), (2)) t(v);
ASSERT (SELECT count(*) FROM (FROM p INTERSECT ALL VALUES (1), (1), (2))) = 2;
MAXIMIZE (SELECT sum(v) FROM (FROM p EXCEPT ALL VALUES (2)));
--> optimal 5

-- # rows from an unknown
DECLARE n INT BETWEEN 0 AND 3; MAXIMIZE (SELECT count(*) FROM range(n));
--> 2:63: range(n) makes rows from an unknown, which is not supported

-- # an arg_max of text
PICK p AS FROM (VALUES ('a', 1), ('b', 2), ('c', 3)) t(name, v); ASSERT (SELECT arg_max(name, v) FROM p) = 'b'; MAXIMIZE (SELECT count(*) FROM p);
--> optimal 2

-- # grouping sets
PICK p AS FROM range(3) t(v); ASSERT EXISTS (SELECT v, count(*) FROM p WHERE v > 0 GROUP BY ROLLUP (v) HAVING count(*) > 1);
--> 2:53: GROUPING SETS, ROLLUP or CUBE is not supported in a query with unknowns

-- # a moving variance
PICK p AS FROM range(3) t(v); ASSERT NOT EXISTS (FROM p QUALIFY var_pop(v) OVER (ORDER BY v) > 0.5); MAXIMIZE (SELECT count(*) FROM p);
--> 2:65: var_pop(v) OVER (ORDER BY v) is not supported on rows that depend on unknowns

-- # a constraint bounds its own function
CREATE TABLE t (d DATE CHECK (d BETWEEN '2030-01-01' AND '2030-02-01' AND dayname(d) = 'Sunday')); INSERT INTO t VALUES (?); MINIMIZE (SELECT min(d) FROM t); FROM t;
--> optimal 21920
--> 2030-01-06

-- # a union beside a recursion
CREATE TABLE e AS SELECT *, ?::BOOLEAN AS on_ FROM (VALUES (1,2,3),(2,3,2),(1,3,4)) t(a,b,w);
ASSERT (WITH RECURSIVE two AS (SELECT a, b FROM e WHERE on_ UNION ALL SELECT b, a FROM e WHERE on_), r(n) AS (SELECT 3 UNION SELECT b FROM two, r WHERE a = n) SELECT count(*) FROM r) = 3; MINIMIZE (SELECT sum(w) FROM e WHERE on_);
--> optimal 5

-- # reached from the least picked key
PICK p AS FROM (VALUES (1,5),(2,-9),(3,4),(4,3)) t(id,w);
ASSERT (WITH RECURSIVE r(n) AS (SELECT min(id) FROM p UNION SELECT id FROM r JOIN p ON abs(id - n) = 1) SELECT count(*) FROM r) = (SELECT count(*) FROM p); MAXIMIZE (SELECT sum(w) FROM p);
--> optimal 7

-- # reached from the first picked row
PICK p AS FROM (VALUES (1,5),(2,-9),(3,4),(4,3)) t(id,w);
ASSERT (WITH RECURSIVE r(n) AS ((SELECT id FROM p ORDER BY id LIMIT 1) UNION SELECT id FROM r JOIN p ON abs(id - n) = 1) SELECT count(*) FROM r) = (SELECT count(*) FROM p); MAXIMIZE (SELECT sum(w) FROM p);
--> optimal 7

-- # no cycle among the picked links
PICK l AS FROM (VALUES (1,2,3),(2,3,2),(3,1,4),(2,1,1)) t(a,b,w);
ASSERT NOT EXISTS (WITH RECURSIVE r(a, b) AS (SELECT a, b FROM l UNION SELECT r.a, l.b FROM r JOIN l ON r.b = l.a) FROM r WHERE a = b); MAXIMIZE (SELECT sum(w) FROM l);
--> optimal 7

-- # a step that tests its previous rows
PICK l AS FROM (VALUES (1,2,3),(2,3,2),(1,3,6)) t(a,b,w);
ASSERT 3 IN (WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT b FROM l WHERE a IN (SELECT n FROM r)) FROM r); MINIMIZE (SELECT sum(w) FROM l);
--> 3:60: the step of a recursive query

-- # a timestamp counts by its date
DECLARE t TIMESTAMP BETWEEN '2030-01-01' AND '2030-03-01'; ASSERT dayname(t) = 'Friday'; MINIMIZE t;
--> optimal 1893715200000000

-- # a text unknown that is joined has an order
CREATE TABLE goods AS FROM (VALUES ('a', 3), ('b', 5), ('c', 4)) t(name, price); CREATE TABLE t (name TEXT UNIQUE, n TINYINT CHECK (n BETWEEN 1 AND 2)); INSERT INTO t VALUES (?, ?), (?, ?);
ASSERT (SELECT count(*) FROM t JOIN goods USING (name)) = 2; MINIMIZE (SELECT price FROM t JOIN goods USING (name) ORDER BY n DESC, price DESC LIMIT 1);
--> optimal 3

-- # a day of the week needs no bounds
DECLARE d DATE; ASSERT d > '1969-12-20' AND extract(dow FROM d) = 0 AND isodow(d) = 7; MINIMIZE d - DATE '1969-12-20';
--> optimal 1

-- # rest between picked shifts
PICK p AS SELECT TIMESTAMP '2030-01-01' + i * INTERVAL 5 HOUR AS s, s + INTERVAL 7 HOUR AS e FROM range(12) t(i); ASSERT NOT EXISTS (FROM p QUALIFY s < lag(e) OVER (ORDER BY s) + INTERVAL 4 HOUR); MAXIMIZE (SELECT count(*) FROM p);
--> optimal 4

-- # a cost between picked neighbours
CREATE TABLE cost AS FROM (VALUES ('a','b',2.5::DOUBLE),('b','a',1),('a','a',0),('b','b',0)) t(f, n, c);
PICK p AS FROM (VALUES (1,'a'),(2,'b'),(3,'a'),(4,'b')) t(i, k); ASSERT (SELECT count(*) FROM p) = 3;
MINIMIZE (SELECT sum(c) FROM (SELECT k, lag(k) OVER (ORDER BY i) AS prev FROM p) JOIN cost ON f = prev AND n = k);
--> optimal 5/2

-- # lists break ties
PICK p AS FROM (VALUES ([2], {'a': 1}, 1, 5), ([1], {'a': 2}, 1, 7)) t(l, s, k, v); ASSERT (SELECT count(*) FROM p) = 2; MAXIMIZE (SELECT v FROM p ORDER BY k LIMIT 1);
--> optimal 7

-- # a limit in a correlated subquery
PICK p AS FROM (VALUES (1,5),(1,7),(2,3),(2,9)) t(g, v); ASSERT (SELECT count(*) FROM p) = 3; MINIMIZE (SELECT sum((SELECT v FROM p WHERE p.g = r.g ORDER BY v DESC LIMIT 1)) FROM range(1,3) r(g));
--> optimal 10

-- # a window in a macro
CREATE MACRO run(x, o) AS sum(x) OVER (ORDER BY o); PICK p AS FROM range(5) t(v); ASSERT NOT EXISTS (FROM p QUALIFY run(v, v) > 5); MAXIMIZE (SELECT count(*) FROM p);
--> optimal 3

-- # a column of times
CREATE TABLE m (id INT, s TIME CHECK (s >= '09:00')); INSERT INTO m VALUES (1, ?), (2, ?); ASSERT NOT EXISTS (FROM m QUALIFY s < lag(s) OVER (ORDER BY id) + INTERVAL 45 MINUTE OR s > '17:00'); MINIMIZE (SELECT max(s) FROM m); FROM m ORDER BY id;
--> optimal 35100000000
--> 1 | 09:00
--> 2 | 09:45
