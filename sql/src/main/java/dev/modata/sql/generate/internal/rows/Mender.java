package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand;
import dev.modata.sql.generate.internal.plan.Sheet;
import java.util.BitSet;
import java.util.List;

/** The way to the solver, for rows that drawing does not get right. */
public interface Mender {
  /** Changes some columns of some rows so that they meet the demands, as far as it can. */
  void mend(Sheet sheet, List<Integer> rows, BitSet columns, List<Demand> demands);
}
