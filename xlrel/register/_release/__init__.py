"""What stands around the methods: plans, several tests a lot, regrouping, runs and decisions."""
