"""The engine that runs jobs on Spark. Only `submit` can be imported without the slow import of pyspark."""
