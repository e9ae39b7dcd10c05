-- How to: the least change to bonuses that gives everyone under 30 an income of 62,000, at no extra cost.
CREATE TABLE staff (name TEXT PRIMARY KEY, age INT, salary INT, bonus INT CHECK (bonus BETWEEN 0 AND salary / 5));
INSERT INTO staff VALUES ('Amara', 52, 91000, 9000), ('Bastian', 27, 58000, 1500), ('Chiyo', 29, 61500, 500);
CREATE TABLE before AS FROM staff;

UPDATE staff SET bonus = ?;

ASSERT floor:  NOT EXISTS (FROM staff WHERE age < 30 AND salary + bonus < 62000);
ASSERT budget: (SELECT sum(bonus) FROM staff) <= (SELECT sum(bonus) FROM before);
MINIMIZE (SELECT sum(abs(staff.bonus - before.bonus)) FROM staff JOIN before USING (name));
