// The build makes a file of its own from this, with only these parts of the SDK in it: a tenth of what installing it takes.

export { GetObjectCommand, HeadBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
