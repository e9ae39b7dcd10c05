ASSERT three_lines_for_500: EXISTS (
  SELECT invoice_id FROM line GROUP BY invoice_id HAVING count(*) = 3 AND sum(price) = 500);

ASSERT unpaid_in_iceland: EXISTS (
  SELECT * FROM invoice i JOIN customer c ON c.id = i.customer_id
  WHERE c.country = 'Iceland' AND i.paid IS NULL);
