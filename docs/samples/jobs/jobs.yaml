name: jobs
package: skerry.problems.jobs

# The number of workers who share the jobs.
workers: 3
