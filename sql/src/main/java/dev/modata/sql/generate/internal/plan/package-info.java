/**
 * The tables to fill, with what their rows must meet; the order in which they load; and the check
 * of finished rows, which shares nothing with the drawing of them but the translated conditions.
 */
package dev.modata.sql.generate.internal.plan;
