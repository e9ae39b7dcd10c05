/** Tables that stay in Spark, reached through Spark Connect. */
package dev.modata.spark.internal;
