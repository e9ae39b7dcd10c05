-- Which five stocks should get these shares of a fund? All the data is made up.
-- diff is a stock's expected price, as a percentage of today's.
CREATE TABLE stocks AS FROM 'stocks.csv' JOIN 'quotes.csv' USING (symbol);
CREATE TABLE portfolio (amount INT, symbol TEXT UNIQUE);
INSERT INTO portfolio VALUES (30, ?), (25, ?), (20, ?), (15, ?), (10, ?);
CREATE VIEW held AS FROM portfolio JOIN stocks USING (symbol);

ASSERT listed:     (SELECT count(*) FROM held) = 5;
ASSERT sectors:    NOT EXISTS (SELECT sector FROM held GROUP BY sector HAVING sum(amount) > 100 / 3);
ASSERT small_caps: (SELECT sum(amount) FROM held WHERE cap = 'small') <= 100 / 4;
MAXIMIZE (SELECT sum(amount * diff) FROM held);

SELECT amount, name, sector, cap, diff FROM held ORDER BY amount DESC;

-- Output:
-- amount  name            sector  cap    diff
-- ------  --------------  ------  -----  ----
--     30  Iris Clinics    health  large   121
--     25  Dune Robotics   tech    small   167
--     20  Alder Turbines  energy  large   118
--     15  Kelp Kitchens   food    large   112
--     10  Corvid Grid     energy  large   109
--
-- optimal; objective 12935
