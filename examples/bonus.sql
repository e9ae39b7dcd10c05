-- How to: what is the least extra bonus that lifts someone under 30 to an income of 72,000?
-- Nobody's bonuses may pass a fifth of their salary. All the data is made up.
CREATE TABLE employees AS FROM 'employees.csv';
DECLARE who BIGINT;
DECLARE extra INT BETWEEN 0 AND 50000;

ASSERT EXISTS (
  FROM employees
  WHERE id = who AND age < 30 AND salary + bonus + extra >= 72000 AND bonus + extra <= salary / 5);
MINIMIZE extra;

SELECT name, salary, bonus, salary + bonus + extra AS income FROM employees WHERE id = who;

-- Output:
-- name   salary  bonus  income
-- -----  ------  -----  ------
-- Farid   63000   4500   72000
--
-- who = 6
-- extra = 4500
-- optimal; objective 4500
